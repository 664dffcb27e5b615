// The loss of cox.h for (start, stop] times (Andersen and Gill 1982), in O(n) after the sort.
//
// Rows also leave these risk sets, so a running sum would have to subtract, and would lose the
// small risks that stay behind. IntervalSums only adds. Nor is there a running scale: risks are
// doubles while one scale holds them all, and otherwise Wide.
#pragma once

#include "l1path/core/descent_kernels.h"
#include "l1path/losses/cox.h"
#include "l1path/losses/spells.h"
#include "l1path/losses/wide.h"

namespace l1path {

struct SpellSets : RiskSets {
  IntervalSums sums;
  Indices event;  // the number of each row's event, or one past the last
  Indices idle;   // the rows that are in no risk set

  explicit SpellSets(const Survival& data)
      : RiskSets(data),
        sums(length(times), spells_of(*this, data)),
        event(data.time.size(), static_cast<int>(times.size())) {
    for (int t = 0; t < length(times); ++t) {
      for (Index at = times[t].events; at < times[t].end; ++at) event[row[at]] = t;
    }
    std::vector<bool> is_used(event.size());
    for (const int i : row) is_used[i] = true;
    for (int i = 0; i < length(event); ++i) {
      if (!is_used[i]) idle.push_back(i);
    }
  }

  // A product with the risk sets, and one back. amount(t, others, tied) gets the sums of value(row)
  // over the two kinds of row at a time. take(row, sum) gets the sum of amount[0] over the row's
  // spell, and of amount[1] at its event.
  template <class Number, class Value, class Amount, class Take>
  void spread(const Value& value, const Amount& amount, const Take& take) const {
    Vector<Number> cells = sums.new_cells<Number>();
    Vector<Number> at_event(times.size() + 1);
    sums.sum_at_each(value, cells);
    for (Index t = 0; t < length(times); ++t) {
      Number tied{};
      for (Index at = times[t].events; at < times[t].end; ++at) tied += value(row[at]);
      const std::array<Number, 2> own = amount(t, cells[t], tied);
      cells[t] = own[0];
      at_event[t] = own[1];
    }
    sums.sum_over_each(cells, [&](Index i, Number sum) { take(i, sum + at_event[event[i]]); });
  }
};

template <class Number>
struct SpellState {
  Vector<Number> risk;
  std::vector<std::array<Number, 3>> second;  // of each time's HazardSums
};

// The expected events on the diagonal, less a term of rank one for each time and f.
template <class Number>
class SpellCurvature final : public Curvature {
 public:
  SpellCurvature(Vector<double> expected, SpellState<Number> state, const SpellSets& sets)
      : Curvature(std::move(expected)), state_(std::move(state)), sets_(sets) {}

  bool is_diagonal() const override { return false; }

  void apply(Vector<double>& v) const override {
    const Vector<Number>& risk = state_.risk;
    const auto amount = [&](Index t, Number others, Number tied) {
      const std::array<Number, 3>& sums = state_.second[t];
      return std::array{sums[0] * others + sums[1] * tied, sums[1] * others + sums[2] * tied};
    };
    const auto take = [&](Index i, Number sum) {
      v[i] =
          (1 + kNullSpaceRidge) * diagonal_bound()[i] * v[i] - static_cast<double>(risk[i] * sum);
    };
    sets_.spread<Number>([&](Index i) { return risk[i] * v[i]; }, amount, take);
  }

 private:
  SpellState<Number> state_;
  const SpellSets& sets_;
};

class CoxOnSpells final : public Loss {
 public:
  CoxOnSpells(const Kernels& kernels, Survival data, bool is_efron)
      : Loss(LossTraits{}),
        kernels_(*kernels.descent),
        data_(std::move(data)),
        sets_(data_),
        is_efron_(is_efron) {}

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const auto take = [&](Index i, double expected) {
      residual[i] = data_.weight[i] * data_.status[i] - expected;
    };
    return with_risks(predictor, [&](const auto& risk) {
      return std::max(expect_events(predictor, risk, take, [](const auto& /*second*/) {}), 0.0);
    });
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    return with_risks(predictor,
                      [&](auto risk) { return curvature_of(predictor, std::move(risk)); });
  }

 private:
  // use(e^predictor), on a scale of their own and without the weights.
  template <class Use>
  auto with_risks(Vector<double> link, const Use& use) const -> decltype(use(link)) {
    constexpr double kWidest = 200;  // leaves room for the square of a risk, and for the weights
    const double usual = sets_.row.empty() ? 0 : link[sets_.row[0]];
    for (const int i : sets_.idle) link[i] = usual;
    const double low = view(link).minCoeff();
    const double high = view(link).maxCoeff();
    if (high - low <= kWidest) {
      view(link).array() -= low + (high - low) / 2;
      kernels_.exponentiate(length(link), link.data());
      return use(std::move(link));
    }
    Vector<Wide> risk;
    for (const double power : link) risk.push_back({1, power});
    return use(std::move(risk));
  }

  // Hands each row's expected events to `take` and each time's sums for the curvature to `keep`,
  // and returns the loss. Its terms are taken relative to the risk of one of the events, so that
  // they are small however far apart the risk sets lie.
  template <class Number, class Take, class Keep>
  double expect_events(const Vector<double>& predictor, const Vector<Number>& risk,
                       const Take& take, const Keep& keep) const {
    const auto weighted = [&](Index i) { return risk[i] * data_.weight[i]; };
    double loss = 0;
    const auto amount = [&](Index t, Number others, Number tied) {
      const EventTime& time = sets_.times[t];
      const int first = sets_.row[time.events];
      HazardSums<Number> sums;
      loss += sums.add_events(time, is_efron_, others, tied, risk[first]);
      for (Index at = time.events + 1; at < time.end; ++at) {
        loss += data_.weight[sets_.row[at]] * (predictor[first] - predictor[sets_.row[at]]);
      }
      keep(sums.second);
      return sums.first;
    };
    sets_.spread<Number>(weighted, amount, [&](Index i, Number hazard) {
      take(i, static_cast<double>(weighted(i) * hazard));
    });
    return loss;
  }

  template <class Number>
  std::unique_ptr<Curvature> curvature_of(const Vector<double>& predictor,
                                          Vector<Number> risk) const {
    Vector<double> bound(risk.size());
    std::vector<std::array<Number, 3>> second;
    second.reserve(sets_.times.size());
    const auto take = [&](Index i, double expected) {
      bound[i] = kLeastCurvature * data_.weight[i] + expected;
    };
    expect_events(predictor, risk, take, [&](const auto& sums) { second.push_back(sums); });
    for (Index i = 0; i < length(risk); ++i) risk[i] = risk[i] * data_.weight[i];
    return std::make_unique<SpellCurvature<Number>>(
        std::move(bound), SpellState<Number>{std::move(risk), std::move(second)}, sets_);
  }

  const DescentKernels& kernels_;
  Survival data_;
  SpellSets sets_;
  bool is_efron_;
};

}  // namespace l1path

// Half the deviance of Cox's partial likelihood (Cox 1972), in O(n).
//
// A row's risk is weight * e^predictor. At a time with d events of total weight W, the loss gains
// W / d * log(others + f * tied) for each of d values of f, where `tied` is the risk of the events
// and `others` that of the rest of the risk set. Efron (1977) takes f = 1, 1 - 1 / d, ..., and
// Breslow (1974) f = 1. Risks are held relative to the largest predictor in the risk set, so none
// overflows.
#pragma once

#include <array>
#include <cmath>

#include "l1path/descent/loss.h"
#include "l1path/losses/risk_sets.h"

namespace l1path {

// What the derivatives need of one time with events. With S = others + f * tied, the sums are of
// W / d * f^k / S and W / d * f^k / S^2, by k.
template <class Number>
struct HazardSums {
  std::array<Number, 2> first{};
  std::array<Number, 3> second{};

  // Returns the events' logarithms, less those of the saturated model, where S = f W `unit`.
  double add_events(const EventTime& time, bool is_efron, Number others, Number tied, Number unit) {
    using std::log;
    const Index count = is_efron ? time.ties() : 1;
    const double share = time.weight / static_cast<double>(count);
    double loss = 0;
    for (Index k = 1; k <= count; ++k) {
      const double f = static_cast<double>(k) / static_cast<double>(count);
      const Number at_risk = others + tied * f;
      const Number step = share / at_risk;
      first[0] += step;
      first[1] += step * f;
      second[0] += step / at_risk;
      second[1] += step / at_risk * f;
      second[2] += step / at_risk * f * f;
      loss += share * log(at_risk / (unit * (f * time.weight)));
    }
    return loss;
  }
};

struct Hazard : HazardSums<double> {
  double decay = 0;  // takes risks from the scale of the time before in the order to this one's
};

struct CoxState {
  Vector<double> risk;  // in the order of the risk sets, each on the scale of the time it joins
  std::vector<Hazard> hazards;
  double loss = 0;

  // out[row] += its risk times the sum, over the times at which it is at risk, of amount(time)[0];
  // at its own event, [1] counts instead.
  template <class Amount>
  void spread(const RiskSets& sets, const Amount& amount, Vector<double>& out) const {
    double carried = 0;
    for (Index t = length(hazards) - 1; t >= 0; --t) {
      const EventTime& time = sets.times[t];
      const std::array<double, 2> own = amount(t);
      for (Index at = time.first; at < time.end; ++at) {
        out[sets.row[at]] += risk[at] * (carried + own[at < time.events ? 0 : 1]);
      }
      carried = (carried + own[0]) * hazards[t].decay;
    }
  }

  void add_expected_events(const RiskSets& sets, Vector<double>& out) const {
    spread(
        sets, [&](Index t) { return hazards[t].first; }, out);
  }
};

// The expected events on the diagonal, less a term of rank one for each time and f.
class CoxCurvature final : public Curvature {
 public:
  CoxCurvature(Vector<double> expected, CoxState state, const RiskSets& sets)
      : Curvature(std::move(expected)), state_(std::move(state)), sets_(sets) {}

  bool is_diagonal() const override { return false; }

  void apply(Vector<double>& v) const override {
    std::vector<std::array<double, 2>> amounts(sets_.times.size());
    double others = 0;
    for (Index t = 0; t < length(amounts); ++t) {
      const EventTime& time = sets_.times[t];
      const auto& sums = state_.hazards[t].second;
      others = others * state_.hazards[t].decay + risk_times(v, time.first, time.events);
      const double tied = risk_times(v, time.events, time.end);
      amounts[t] = {-sums[0] * others - sums[1] * tied, -sums[1] * others - sums[2] * tied};
      others += tied;
    }
    view(v).array() *= (1 + kNullSpaceRidge) * view(diagonal_bound()).array();
    state_.spread(
        sets_, [&](Index t) { return amounts[t]; }, v);
  }

 private:
  double risk_times(const Vector<double>& v, Index first, Index end) const {
    double sum = 0;
    for (Index at = first; at < end; ++at) sum += state_.risk[at] * v[sets_.row[at]];
    return sum;
  }

  CoxState state_;
  const RiskSets& sets_;
};

class Cox final : public Loss {
 public:
  Cox(Survival data, bool is_efron)
      : Loss(LossTraits{}), data_(std::move(data)), sets_(data_), is_efron_(is_efron) {}

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const CoxState state = state_at(predictor);
    view(residual).setZero();
    state.add_expected_events(sets_, residual);
    view(residual) = view(data_.weight).cwiseProduct(view(data_.status)) - view(residual);
    return std::max(state.loss, 0.0);
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    CoxState state = state_at(predictor);
    Vector<double> expected = data_.weight;
    view(expected) *= kLeastCurvature;
    state.add_expected_events(sets_, expected);
    return std::make_unique<CoxCurvature>(std::move(expected), std::move(state), sets_);
  }

 private:
  CoxState state_at(const Vector<double>& predictor) const {
    CoxState state{Vector<double>(sets_.row.size()), std::vector<Hazard>(sets_.times.size())};
    double top = 0;
    double others = 0;
    for (Index t = 0; t < length(sets_.times); ++t) {
      const EventTime& time = sets_.times[t];
      const double before = time.opens_stratum ? -kInfinity : top;
      top = before;
      for (Index at = time.first; at < time.end; ++at)
        top = std::max(top, predictor[sets_.row[at]]);
      state.hazards[t].decay = top == before ? 1 : std::exp(before - top);
      others *= state.hazards[t].decay;
      double tied = 0;
      for (Index at = time.first; at < time.end; ++at) {
        const int i = sets_.row[at];
        state.risk[at] = data_.weight[i] * std::exp(predictor[i] - top);
        (at < time.events ? others : tied) += state.risk[at];
        if (at >= time.events) state.loss += data_.weight[i] * (top - predictor[i]);
      }
      state.loss += state.hazards[t].add_events(time, is_efron_, others, tied, 1);
      others += tied;
    }
    return state;
  }

  Survival data_;
  RiskSets sets_;
  bool is_efron_;
};

}  // namespace l1path

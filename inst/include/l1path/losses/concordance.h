// The concordance index (Harrell et al. 1982), in O(n log n): of the pairs in which one row has an
// event while the other is at risk, the weighted share in which the first has the higher score.
// Equal scores count half.
#pragma once

#include "l1path/losses/spells.h"

namespace l1path {

// Weights in the leaves of a binary tree. Each node is summed afresh from its children, so a weight
// that is taken out leaves no rounding behind.
class RankedWeights {
 public:
  explicit RankedWeights(Index ranks) {
    while (leaves_ <= ranks) leaves_ *= 2;
    sums_.resize(2 * leaves_);
  }

  void set(Index rank, double weight) {
    Index at = leaves_ + rank;
    for (; at > 1; at /= 2) {
      sums_[at] = weight;
      weight += sums_[at ^ 1];
    }
    sums_[1] = weight;
  }

  double below(Index rank) const {
    double sum = 0;
    for (Index at = leaves_ + rank; at > 1; at /= 2) {
      sum += static_cast<double>(at & 1) * sums_[at ^ 1];
    }
    return sum;
  }

  double total() const { return sums_[1]; }

 private:
  Index leaves_ = 1;
  Vector<double> sums_;
};

// A row's own place in the order of the scores, and the places of all that have its score.
struct Rank {
  int own;
  Interval equal;
};

inline std::vector<Rank> ranks_of(const Indices& rows, const double* score) {
  std::vector<std::pair<double, int>> sorted(rows.size());
  for (int at = 0; at < length(rows); ++at) sorted[at] = {score[rows[at]], at};
  std::sort(sorted.begin(), sorted.end());
  std::vector<Rank> ranks(rows.size());
  for (int first = 0, end = 0; first < length(sorted); first = end) {
    for (++end; end < length(sorted) && sorted[end].first == sorted[first].first;) ++end;
    for (int own = first; own < end; ++own) ranks[sorted[own].second] = {own, {first, end}};
  }
  return ranks;
}

class Concordance {
 public:
  // The rows must be of one stratum.
  explicit Concordance(const Survival& data)
      : sets_(data),
        weight_(gather(data.weight, sets_.row)),
        spells_(gather(spells_of(sets_, data), sets_.row)) {
    by_end_ = all_indices(length(spells_));
    std::stable_sort(by_end_.begin(), by_end_.end(),
                     [&](int a, int b) { return spells_[a].end < spells_[b].end; });
  }

  // Not a number if there is no such pair.
  double of(const double* score) const {
    const std::vector<Rank> ranks = ranks_of(sets_.row, score);
    RankedWeights at_risk(length(ranks));
    double agreeing = 0;
    double pairs = 0;
    Index added = 0;
    auto leaving = by_end_.begin();
    for (Index t = 0; t < length(sets_.times); ++t) {
      const EventTime& time = sets_.times[t];
      for (; added < time.events; ++added) {
        if (spells_[added].end > t) at_risk.set(ranks[added].own, weight_[added]);
      }
      // The events of this time end later, which stops the loop.
      for (; spells_[*leaving].end <= t; ++leaving) at_risk.set(ranks[*leaving].own, 0);
      for (Index at = time.events; at < time.end; ++at) {
        const Interval equal = ranks[at].equal;
        agreeing += weight_[at] * (at_risk.below(equal.first) + at_risk.below(equal.end)) / 2;
      }
      pairs += time.weight * at_risk.total();
    }
    return agreeing / pairs;
  }

 private:
  RiskSets sets_;
  Vector<double> weight_;  // in the order of the sets
  std::vector<Interval> spells_;
  Indices by_end_;
};

}  // namespace l1path

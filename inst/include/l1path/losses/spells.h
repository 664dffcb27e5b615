// The risk sets of (start, stop] times. The times with events are numbered as in RiskSets, from the
// latest back, so each row is at risk during a *spell* of consecutive numbers.
#pragma once

#include "l1path/core/scalar.h"
#include "l1path/losses/interval_sums.h"
#include "l1path/losses/risk_sets.h"

namespace l1path {

// For each row, the times at which it is at risk and has no event.
inline std::vector<Interval> spells_of(const RiskSets& sets, const Survival& data) {
  Vector<double> when;
  for (const EventTime& time : sets.times) when.push_back(data.time[sets.row[time.events]]);
  std::vector<Interval> spells(data.time.size());
  auto stratum_end = when.end();
  for (auto t = static_cast<int>(when.size()) - 1; t >= 0; --t) {
    const EventTime& time = sets.times[t];
    for (Index at = time.first; at < time.end; ++at) {
      const int i = sets.row[at];
      const double start = data.start.empty() ? -kInfinity : data.start[i];
      const auto end = std::partition_point(when.begin() + t, stratum_end,
                                            [&](double event) { return event > start; });
      spells[i] = {at < time.events ? t : t + 1, static_cast<int>(end - when.begin())};
    }
    if (time.opens_stratum) stratum_end = when.begin() + t;
  }
  return spells;
}

}  // namespace l1path

// The risk sets of right-censored times, from one sort. Within a stratum the rows run from the
// latest time to the earliest, so each risk set is the one before it and a few more rows. For
// (start, stop] times, spells.h says when those leave again.
#pragma once

#include <algorithm>
#include <tuple>

#include "l1path/core/types.h"

namespace l1path {

struct Survival {
  Vector<double> time;
  Vector<double> status;  // 1 for an event, 0 for a censored time
  Vector<double> stratum;
  Vector<double> weight;
  Vector<double> start;  // after which a row is at risk; empty if all are from the first
};

// A time with events. The rows from `first` to `events` join its risk set without one, and those
// from there to `end` have one.
struct EventTime {
  Index first;
  Index events;
  Index end;
  double weight;  // of the events
  bool opens_stratum;

  Index ties() const { return end - events; }
};

struct RiskSets {
  Indices row;  // in order; without those that have no weight, or are in no risk set
  std::vector<EventTime> times;

  explicit RiskSets(const Survival& data) {
    const Indices order = sorted_rows(data);
    Index first = 0;
    bool is_new = true;
    for (Index at = 0; at < length(order); ++at) {
      const int i = order[at];
      const int previous = order[std::max<Index>(at - 1, 0)];
      if (data.stratum[i] != data.stratum[previous]) {
        row.resize(first);
        is_new = true;
      }
      if (data.status[i] != 0) {
        const bool is_tied = !is_new && first == length(row) && data.time[i] == data.time[previous];
        if (!is_tied) times.push_back({first, length(row), 0, 0, is_new});
        first = times.back().end = length(row) + 1;
        times.back().weight += data.weight[i];
        is_new = false;
      }
      row.push_back(i);
    }
    row.resize(first);
  }

 private:
  // A row that is censored at the time of an event is still at risk of it.
  static Indices sorted_rows(const Survival& data) {
    Indices order;
    for (int i = 0; i < length(data.time); ++i) {
      if (data.weight[i] > 0) order.push_back(i);
    }
    const auto key = [&](int i) {
      return std::tuple(data.stratum[i], -data.time[i], data.status[i], i);
    };
    std::sort(order.begin(), order.end(), [&](int a, int b) { return key(a) < key(b); });
    return order;
  }
};

}  // namespace l1path

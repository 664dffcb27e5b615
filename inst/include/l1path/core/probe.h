// Reproducible numbers of mean 0 and variance 1 that owe nothing to the host's random stream. The
// standard fixes what the generator gives, but not what its distributions make of that.
#pragma once

#include <cmath>
#include <random>

#include "l1path/core/types.h"

namespace l1path {

inline Vector<double> probe_vector(Index size, unsigned seed) {
  std::mt19937 generator(seed);
  Vector<double> probe(size);
  for (double& entry : probe) {
    entry = (std::ldexp(static_cast<double>(generator()), -31) - 1) * std::sqrt(3.0);
  }
  return probe;
}

}  // namespace l1path

// What every step rule is made of: products with K, and the shrink rule.
#pragma once

#include <utility>

#include "l1path/iterative/scheme.h"
#include "l1path/iterative/shrink.h"
#include "l1path/problem/operator.h"

namespace l1path {

template <class Scalar>
struct Moves {
  const Operator<Scalar>& K;
  const Vector<Scalar>& y;
  const Terms<Scalar>& terms;
  const Scheme<Scalar>& scheme;

  Iterate<Scalar> evaluate(Vector<Scalar> x) const {
    Vector<Scalar> misfit = K.misfit(y, nonzeros(x));
    return evaluate(std::move(x), std::move(misfit));
  }

  Iterate<Scalar> evaluate(Vector<Scalar> x, Vector<Scalar> misfit) const {
    Iterate<Scalar> state{0, std::move(x), std::move(misfit), {}};
    state.remainder = K.transposed_times(state.misfit);
    if (!terms.ridge.empty()) terms.complete_remainder(nonzeros(state.x), {}, state.remainder);
    return state;
  }

  // The shrink rule after iteration `counter`, applied to x + step * remainder.
  Vector<Scalar> shrunk(const Iterate<Scalar>& from, const Scalar& step, Index counter) const {
    Vector<Scalar> x = combine(from.x, step, from.remainder);
    clip(terms, x);
    if (scheme.lambda) {
      const Scalar threshold = step * *scheme.lambda;
      for (Index j = 0; j < length(x); ++j) {
        x[j] = soft_threshold<Scalar>(x[j], threshold * terms.weight[j]);
      }
      return x;
    }
    Scalar radius = scheme.radius;
    if (scheme.grows_radius) {
      radius *= Scalar(static_cast<double>(counter + 1)) / static_cast<double>(scheme.max_iter);
    }
    project_on_ball(terms.weight, radius, x);
    return x;
  }

  // The step that is best along the remainder.
  Scalar steepest_step(const Vector<Scalar>& remainder) const {
    const Scalar curvature = energy(remainder, K.times(nonzeros(remainder)));
    return curvature == 0 ? curvature : dot(remainder, remainder) / curvature;
  }

  Scalar ridge_energy(const Vector<Scalar>& x) const {
    Scalar sum = 0;
    for (Index j = 0; j < length(terms.ridge); ++j) sum += terms.ridge[j] * x[j] * x[j];
    return sum;
  }
  // `image` is K x.
  Scalar energy(const Vector<Scalar>& x, const Vector<Scalar>& image) const {
    return dot(image, image) + ridge_energy(x);
  }

  // a + factor * b
  static Vector<Scalar> combine(Vector<Scalar> a, const Scalar& factor, const Vector<Scalar>& b) {
    for (Index i = 0; i < length(a); ++i) a[i] += factor * b[i];
    return a;
  }
};

}  // namespace l1path

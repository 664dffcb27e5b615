// The one loop behind the five schemes: the proximal step x <- shrink(x - step * gradient).
//
// With a threshold this is iterative soft thresholding, or ISTA (Daubechies, Defrise and De Mol
// 2004). With a ball it is projected Landweber iteration or steepest descent (Daubechies, Fornasier
// and Loris 2008). Loris (2008) lists all five.
#pragma once

#include "l1path/iterative/accelerated_descent.h"
#include "l1path/iterative/certificate.h"
#include "l1path/problem/float_operator.h"

namespace l1path {

template <class Scalar>
struct IterationResult {
  Iterate<Scalar> last;
  Status status = Status::running;
  std::string message;  // for Status::limit
  bool converged = false;
};

template <class Scalar>
Status own_status(const Scheme<Scalar>& scheme, Index counter, bool converged) {
  const bool is_last = counter >= scheme.max_iter;
  if (scheme.grows_radius) return is_last ? Status::end : Status::running;
  if (converged) return Status::tol;
  return is_last ? Status::max_iter : Status::running;
}

// judge(converged) gives a status for `state`, and advance() replaces it by the next. A run that is
// cut short keeps its last iterate.
template <class Scalar, class Judge, class Advance>
IterationResult<Scalar> iterate_until_stop(const Context& context, const Scheme<Scalar>& scheme,
                                           const Iterate<Scalar>& state, const Judge& judge,
                                           const Advance& advance) {
  IterationResult<Scalar> result;
  try {
    for (;;) {
      result.status = judge(result.converged);
      if (result.status == Status::running) {
        result.status = own_status(scheme, state.counter, result.converged);
      }
      if (result.status != Status::running) break;
      context.poll();
      advance();
    }
  } catch (const Interrupted&) {
    result.status = Status::interrupt;
  } catch (const LimitExceeded& limit) {
    result.status = Status::limit;
    result.message = limit.what();
  }
  result.last = state;
  return result;
}

inline Vector<double> squared_column_norms(const FloatOperator& K) {
  return K.survey(Vector<double>(K.rows())).squared_norm;
}

inline Vector<double> squared_column_norms(const Operator<Rational>& K) {
  Vector<double> squares(K.cols());
  for (int j = 0; j < K.cols(); ++j) {
    const Vector<Rational> column = K.column(j);
    squares[j] = dot(column, column).get_d();
  }
  return squares;
}

// A step that is too long shows in an objective that explodes or, on a ball, keeps rising.
class DivergenceTest {
 public:
  explicit DivergenceTest(double scale) : scale_(scale) {}

  bool diverges(double objective, Index counter) {
    if (counter == 0) scale_ += objective;
    if (objective > previous_ + kRise * scale_) ++rises_;
    previous_ = objective;
    return !(objective <= kExplosion * scale_) ||
           rises_ > std::max(kHarmlessRises, counter / kStepsPerRise);
  }

 private:
  // Over the scale: a rise that is not rounding, and a value from which there is no way back.
  static constexpr double kRise = 1e-6;
  static constexpr double kExplosion = 1e20;
  // Momentum makes the objective rise now and then, but not this often.
  static constexpr Index kHarmlessRises = 100;
  static constexpr Index kStepsPerRise = 4;

  double scale_;
  double previous_ = kInfinity;
  Index rises_ = 0;
};

template <class Matrix, class Scalar>
class Iteration {
 public:
  Iteration(const Context& context, const Matrix& K, const Vector<Scalar>& y,
            const Terms<Scalar>& terms, const Scheme<Scalar>& scheme, Vector<Scalar> start)
      : context_(context),
        K_(K),
        y_(y),
        terms_(terms),
        scheme_(scheme),
        moves_{K, y, terms, scheme},
        state_(moves_.evaluate(std::move(start))),
        certificate_(terms, scheme, reference(), [this] { return column_norms(); }),
        divergence_(nearest_double(dot(y, y))),
        accelerated_(moves_) {}

  IterationResult<Scalar> run(const IterateObserver<Scalar>& observer) {
    const auto judge = [&](bool& converged) {
      describe();
      converged = certificate_.holds(state_);
      return diverges() ? Status::diverged : observer(state_);
    };
    return iterate_until_stop(context_, scheme_, state_, judge, [&] { advance(); });
  }

 private:
  Vector<Scalar> reference() const {
    if (nonzeros(state_.x).index.empty()) return state_.neg_gradient;
    Vector<Scalar> correlation = K_.transposed_times(y_);
    return nonzeros(correlation).index.empty() ? state_.neg_gradient : correlation;
  }

  Vector<double> column_norms() const {
    Vector<double> norms = squared_column_norms(K_);
    for (int j = 0; j < K_.cols(); ++j) {
      norms[j] = std::sqrt(norms[j] + nearest_double(terms_.ridge_of(j)));
    }
    return norms;
  }

  void describe() {
    state_.l1_norm = terms_.l1_norm(nonzeros(state_.x));
    state_.discrepancy = dot(state_.residual, state_.residual);
    state_.lambda =
        scheme_.lambda ? *scheme_.lambda : certificate_.bounding_lambda(state_.neg_gradient);
    state_.optimality = certificate_.measure(state_);
  }

  // Rationals cannot overflow; the limit on digits ends a runaway there.
  bool diverges() {
    if constexpr (kIsExact<Scalar>) {
      return false;
    } else {
      const double objective = state_.discrepancy + moves_.ridge_term(state_.x) +
                               2 * scheme_.lambda.value_or(0) * state_.l1_norm;
      return scheme_.step ? divergence_.diverges(objective, state_.counter)
                          : !std::isfinite(objective);
    }
  }

  void advance() {
    if constexpr (kIsExact<Scalar>) {
      context_.require_digits(state_.discrepancy.get_num());
      context_.require_digits(state_.discrepancy.get_den());
    }
    Iterate<Scalar> next = take_step();
    next.counter = state_.counter + 1;
    previous_ = std::exchange(state_, std::move(next));
  }

  Iterate<Scalar> take_step() {
    if (!scheme_.step)
      return scheme_.accelerate ? accelerated_.step(state_) : steepest_descent_step();
    return scheme_.accelerate
               ? momentum_step()
               : moves_.evaluate(moves_.proximal_step(state_, *scheme_.step, state_.counter));
  }

  // A fixed step from a point ahead of x, whose gradient follows by linearity. This is FISTA (Beck
  // and Teboulle 2009). The momentum starts afresh when the step turns against it (O'Donoghue and
  // Candes 2015).
  Iterate<Scalar> momentum_step() {
    Iterate<Scalar> ahead{0, state_.x, {}, state_.neg_gradient};
    if (run_length_ > 1) {
      const Scalar momentum = Scalar(run_length_ - 1) / (run_length_ + 2);
      ahead.x = moves_.combine(state_.x, momentum, moves_.combine(state_.x, -1, previous_.x));
      ahead.neg_gradient =
          moves_.combine(state_.neg_gradient, momentum,
                         moves_.combine(state_.neg_gradient, -1, previous_.neg_gradient));
    }
    Vector<Scalar> x = moves_.proximal_step(ahead, *scheme_.step, state_.counter);
    run_length_ = dot(moves_.combine(ahead.x, -1, x), moves_.combine(x, -1, state_.x)) > 0
                      ? 1
                      : run_length_ + 1;
    return moves_.evaluate(std::move(x));
  }

  // The steepest step, halved under the safeguard until step * |K d|^2 <= |d|^2 for the move d,
  // which makes the objective fall.
  Iterate<Scalar> steepest_descent_step() const {
    Scalar step = moves_.steepest_length(state_.neg_gradient);
    if (!scheme_.safeguard)
      return moves_.evaluate(moves_.proximal_step(state_, step, state_.counter));
    for (;; step /= 2) {
      Vector<Scalar> x = moves_.proximal_step(state_, step, state_.counter);
      const Vector<Scalar> move = moves_.combine(x, -1, state_.x);
      const Vector<Scalar> image = K_.times(nonzeros(move));
      if (!(difference(Scalar(step * moves_.curvature_along(move, image)), dot(move, move)) > 0)) {
        return moves_.evaluate(std::move(x), moves_.combine(state_.residual, -1, image));
      }
      context_.poll();
    }
  }

  const Context& context_;
  const Matrix& K_;
  const Vector<Scalar>& y_;
  const Terms<Scalar>& terms_;
  const Scheme<Scalar>& scheme_;
  Moves<Scalar> moves_;
  Iterate<Scalar> state_;
  Iterate<Scalar> previous_;
  Certificate<Scalar> certificate_;
  DivergenceTest divergence_;
  double run_length_ = 0;  // steps since the momentum last started
  AcceleratedDescent<Scalar> accelerated_;
};

}  // namespace l1path

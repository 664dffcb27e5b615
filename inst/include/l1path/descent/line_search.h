// A backtracking line search: a step is halved until the true objective falls. Near the minimum the
// gain drowns in the rounding of the loss, and the step is taken on trust.
#pragma once

#include "l1path/descent/point.h"
#include "l1path/descent/working_penalty.h"

namespace l1path {

// How far the objective would fall between two points, if the loss kept the slope of this residual.
template <class Penalty>
double linear_fall(const WorkingPenalty<Penalty>& penalty, const Point& from, const Point& to,
                   const Vector<double>& residual) {
  return view(residual).dot(view(to.predictor) - view(from.predictor)) -
         penalty.change(from.x, to.x);
}

// How much of a change in the loss near this point may be rounding.
inline double rounding_of_loss(const Loss& loss, const Curvature& curvature, const Point& point) {
  constexpr double kShare = 1e-14;  // some fifty roundings of each term
  const double unit = loss.predictor_unit();
  return kShare *
         (point.loss + view(point.residual).cwiseAbs().dot(view(point.predictor).cwiseAbs()) +
          (loss.is_quadratic() ? 0 : view(curvature.diagonal_bound()).sum() * unit * unit));
}

struct LineStep {
  Point point;    // where it ended
  double share;   // of the whole step
  bool has_gain;  // beyond rounding
  double rate;    // at which the objective first fell along a step that was shortened
};

// Empty if no share of the step to `next` will do.
template <class Penalty>
std::optional<LineStep> search_line(const Loss& loss, const WorkingPenalty<Penalty>& penalty,
                                    const Point& from, Point next, double rounding) {
  constexpr double kLongestStep =
      10;                            // in a predictor's units; exponentials leave any model by then
  constexpr int kMostHalvings = 40;  // to 1e-12 of the step
  const auto gain = [&] { return from.loss - next.loss - penalty.change(from.x, next.x); };
  // By convexity this proves a gain, and it does not round as the loss does. A loss that may
  // bend down must also have risen by no more than a careless formula's rounding.
  constexpr double kCareless = 1e4;
  const auto still_falls = [&] {
    if (loss.is_irregular() && !(gain() >= -kCareless * rounding)) return false;
    return std::isfinite(next.loss) && linear_fall(penalty, from, next, next.residual) >= 0;
  };
  if (const double first = gain(); first >= -rounding)
    return LineStep{std::move(next), 1, first > rounding, 0};
  if (still_falls()) return LineStep{std::move(next), 1, false, 0};
  const double rate = linear_fall(penalty, from, next, from.residual);
  const Eigen::VectorXd step = view(next.x) - view(from.x);
  const Eigen::VectorXd image = view(next.predictor) - view(from.predictor);
  const double longest =
      loss.is_quadratic() ? 1
                          : kLongestStep * loss.predictor_unit() / image.lpNorm<Eigen::Infinity>();
  double share = 1;
  for (int halvings = 1; halvings < kMostHalvings; ++halvings) {
    share = std::min(share / 2, longest);
    view(next.x) = view(from.x) + share * step;
    view(next.predictor) = view(from.predictor) + share * image;
    next.evaluate(loss);
    const double gained = gain();
    if (gained >= -rounding || still_falls())
      return LineStep{std::move(next), share, gained > rounding, rate};
  }
  return std::nullopt;
}

}  // namespace l1path

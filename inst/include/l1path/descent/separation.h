// Separation: unpenalized columns fit some responses perfectly, so that the objective goes on
// falling for ever. Its gradient fades, and a point far enough out meets any tolerance.
//
// Near a true minimizer, one more Newton step uses up the slope. Along an exponential tail it moves
// some predictor by about one, and leaves 1 / e of it.
#pragma once

#include "l1path/descent/proximal_newton.h"

namespace l1path {

template <class Penalty>
bool is_separated(const Loss& loss, const WorkingUnknowns& working,
                  ProximalNewton<Penalty>& newton) {
  constexpr double kGain = 100;            // enough for the step to have its true length
  constexpr double kShortestProbe = 0.01;  // in a predictor; a step along a tail is far longer
  constexpr double kLongestProbe = 4;      // keeps the loss finite
  constexpr double kSlopeLeft = 0.2;       // between 0 and 1 / e
  const auto leaves_slope = [&](const WorkingPenalty<Penalty>& penalty) {
    Vector<double> step = newton.trial_step(penalty, kGain);
    const double length =
        view(working.image(working.all(), step)).template lpNorm<Eigen::Infinity>() /
        loss.predictor_unit();
    if (!(length > kShortestProbe)) return false;
    const Point& point = newton.point();
    view(step) = view(point.x) + std::min(1.0, kLongestProbe / length) * view(step);
    const Point probe = Point::of(loss, working, std::move(step));
    return std::isfinite(probe.loss) &&
           linear_fall(newton.penalty(), point, probe, probe.residual) >
               kSlopeLeft * linear_fall(newton.penalty(), point, probe, point.residual);
  };
  if (loss.is_quadratic()) return false;
  return leaves_slope(newton.damped_penalty()) || leaves_slope(newton.penalty());
}

}  // namespace l1path

// Minimizes a Model plus the penalties. Sweeps of coordinate descent find which unknowns are free.
// Once sweeps slow down, conjugate gradients solve for those, on which the objective is quadratic.
#pragma once

#include "l1path/descent/preconditioner.h"

namespace l1path {

class ModelSolver {
 public:
  ModelSolver(const Context& context, Model& model, Preconditioner& preconditioner,
              const Penalties& penalties, Vector<double>& x)
      : context_(context),
        model_(model),
        preconditioner_(preconditioner),
        penalties_(penalties),
        x_(x) {}

  // Until no violation among `all` exceeds the tolerance. False if it gave up, after `rounds`.
  bool run(const Indices& all, double tolerance, int rounds) {
    constexpr double kBriskRate = 0.35;
    constexpr double kMargin = 0.8;  // so that a sweep after a solve moves nothing
    double previous = kInfinity;
    for (int round = 0; round < rounds; ++round) {
      context_.poll();
      Sweep sweep{kMargin * tolerance};
      model_.sweep(all, penalties_, x_, sweep);
      work_ += model_.cost(length(all));
      if (sweep.violation <= tolerance) return true;
      // With H stored, a sweep that leaves the free set as it was gives way to a solve at once.
      if (sweep.changes == 0 && model_.stored_column(0) != nullptr) previous = 0;
      const bool is_brisk = sweep.violation < kBriskRate * std::exchange(previous, sweep.violation);
      if (is_brisk && !preconditioner_.has_factor()) continue;
      // While the free set still changes, an exact answer on it would be wasted.
      const bool is_settled = sweep.changes == 0 || preconditioner_.has_factor();
      solve_free(all, std::max(kMargin * tolerance, is_settled ? 0 : sweep.violation / 100));
      previous = 0;
    }
    return false;
  }

  // `step` is over the first positions.
  void try_guess(const Vector<double>& step) {
    const Indices free = free_among(all_indices(length(step)));
    if (!free.empty()) try_step(free, model_.pull(free), gather(step, free), 1);
  }

  // About how many numbers it has read.
  double work() const { return work_; }

 private:
  // How much of a step can be taken before the first unknown ceases to be free.
  struct Room {
    double share = 1;
    Index blocking = -1;
  };

  Indices free_among(const Indices& positions) const {
    Indices free;
    for (const int t : positions) {
      if (penalties_[t].is_free(x_[t])) free.push_back(t);
    }
    return free;
  }

  // Moves the free unknowns by `step`, each only as far as it stays free, if that is a gain.
  bool try_step(const Indices& free, const Vector<double>& pull, const Vector<double>& step,
                double share) {
    Vector<double> target(free.size());
    Vector<double> taken(free.size());
    double gain = 0;
    for (Index i = 0; i < length(free); ++i) {
      const Penalty& penalty = penalties_[free[i]];
      const double x = x_[free[i]];
      target[i] = penalty.towards(x, x + share * step[i]);
      taken[i] = target[i] - x;
      gain += pull[i] * taken[i] - penalty.change(x, target[i]);
    }
    work_ += model_.cost(length(free));
    if (!(gain > view(taken).dot(view(model_.times(free, taken))) / 2)) return false;
    for (Index i = 0; i < length(free); ++i) x_[free[i]] = target[i];
    model_.move(free, taken);
    return true;
  }

  Room room_for(const Indices& free, const Vector<double>& step) const {
    Room room;
    for (Index i = 0; i < length(free); ++i) {
      const double x = x_[free[i]];
      const double distance = edge(free[i], step[i]) - x;
      if (std::fabs(distance) < room.share * std::fabs(step[i])) room = {distance / step[i], i};
    }
    return room;
  }

  double edge(int t, double step) const {
    return step > 0 ? penalties_[t].ceiling(x_[t]) : penalties_[t].floor(x_[t]);
  }

  // With a factor, solves are cheap and sweeps may be useless, so it goes on dropping the unknowns
  // in the way, as an active-set method does.
  void solve_free(const Indices& all, double tolerance) {
    for (;;) {
      const Indices free = free_among(all);
      if (free.empty()) return;
      const Vector<double> pull = model_.pull(free);
      Vector<double> step = newton_step(free, pull, tolerance);
      const Room room = room_for(free, step);
      const bool is_blocked = room.blocking >= 0;
      if (!is_blocked || !(try_step(free, pull, step, 1) ||
                           (room.share < 0.25 && try_step(free, pull, step, 0.25)))) {
        take(free, std::move(step), room);
      }
      if (!is_blocked || !preconditioner_.has_factor()) return;
    }
  }

  void take(const Indices& free, Vector<double> step, const Room& room) {
    for (Index i = 0; i < length(free); ++i) {
      const Penalty& penalty = penalties_[free[i]];
      double& x = x_[free[i]];
      const double target = i == room.blocking ? edge(free[i], step[i]) : x + room.share * step[i];
      const double before = std::exchange(x, penalty.towards(x, target));
      step[i] = x - before;
    }
    model_.move(free, step);
  }

  // Conjugate gradients for the step to the minimum on the free unknowns. Every iterate descends.
  Vector<double> newton_step(const Indices& free, const Vector<double>& pull, double tolerance) {
    constexpr Index kStepsALook = 8;
    const Index size = length(free);
    Vector<double> residual(size);
    Eigen::VectorXd extra(size);  // on the diagonal of H
    Eigen::VectorXd scale(size);
    for (Index i = 0; i < size; ++i) {
      const Penalty& penalty = penalties_[free[i]];
      residual[i] = penalty.free_pull(x_[free[i]], pull[i]);
      extra[i] = penalty.ridge + kDamping * model_.diagonal(free[i]);
      scale[i] = penalty.scale;
    }
    preconditioner_.prepare(model_, free, penalties_);
    Vector<double> step(size);
    Vector<double> direction(size);
    double energy = kInfinity;
    for (Index count = 1; count <= 50 + std::min<Index>(2 * size, 500); ++count) {
      if (view(residual).cwiseAbs().cwiseProduct(scale).maxCoeff() <= tolerance) break;
      const Vector<double> guess = preconditioner_.solve(residual);
      const double previous = std::exchange(energy, view(guess).dot(view(residual)));
      view(direction) = view(guess) + energy / previous * view(direction);
      Vector<double> image = model_.times(free, direction);
      view(image) += extra.cwiseProduct(view(direction));
      const double bend = view(direction).dot(view(image));
      work_ += model_.cost(size);
      if (!(bend > 0 && energy > 0 && std::isfinite(energy / bend))) break;
      view(step) += energy / bend * view(direction);
      view(residual) -= energy / bend * view(image);
      if (count > 1 && preconditioner_.note_extra_step(model_, size)) break;
      if (count % kStepsALook == 0 && room_for(free, step).blocking >= 0) break;
      context_.poll();
    }
    return step;
  }

  const Context& context_;
  Model& model_;
  Preconditioner& preconditioner_;
  const Penalties& penalties_;
  Vector<double>& x_;
  double work_ = 0;
};

}  // namespace l1path

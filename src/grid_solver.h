// The descent with one penalty, behind an interface that does not name it. So each penalty's
// templates compile in a file of their own. Nothing here calls R.
#pragma once

#include "l1path/descent/freedom.h"
#include "l1path/descent/grid.h"
#include "l1path/descent/surrogate.h"

class GridSolver {
 public:
  using Observer = std::function<void(const l1path::GridPoint&)>;

  GridSolver() = default;
  GridSolver(const GridSolver&) = delete;
  GridSolver& operator=(const GridSolver&) = delete;
  virtual ~GridSolver() = default;

  virtual l1path::GridResult run(const l1path::Context& context,
                                 const l1path::GridSettings& settings, l1path::Survey survey,
                                 const Observer& observer) const = 0;
  // Of each point, from its lambda and x.
  virtual l1path::Vector<double> freedom(const l1path::Context& context,
                                         const std::vector<l1path::GridPoint>& points) const = 0;

  // These two are for a problem that holds only a sample of the rows.
  virtual l1path::Judgement judge(const l1path::GradientSize& null_gradient,
                                  const l1path::SummedPoint& point, double lambda,
                                  l1path::Reach reach) const = 0;
  virtual std::vector<l1path::SurrogateResult> step(
      const l1path::Context& context, const l1path::SurrogateSettings& settings,
      const std::vector<l1path::SurrogateStep>& steps) const = 0;
};

template <class Penalty>
class PenaltySolver final : public GridSolver {
 public:
  PenaltySolver(const l1path::DescentProblem& problem, Penalty penalty)
      : problem_(problem), penalty_(std::move(penalty)) {}

  l1path::GridResult run(const l1path::Context& context, const l1path::GridSettings& settings,
                         l1path::Survey survey, const Observer& observer) const override {
    return l1path::GridWalk(context, problem_, penalty_, settings, std::move(survey)).run(observer);
  }

  l1path::Vector<double> freedom(const l1path::Context& context,
                                 const std::vector<l1path::GridPoint>& points) const override {
    l1path::Freedom freedom(context, problem_, penalty_);
    l1path::Vector<double> counts;
    for (const auto& point : points) counts.push_back(freedom.of(point.lambda, point.x));
    return counts;
  }

  l1path::Judgement judge(const l1path::GradientSize& null_gradient,
                          const l1path::SummedPoint& point, double lambda,
                          l1path::Reach reach) const override {
    return l1path::Judge(problem_, penalty_, null_gradient).of(point, lambda, reach);
  }

  std::vector<l1path::SurrogateResult> step(
      const l1path::Context& context, const l1path::SurrogateSettings& settings,
      const std::vector<l1path::SurrogateStep>& steps) const override {
    l1path::Surrogate surrogate(context, problem_, penalty_, settings);
    std::vector<l1path::SurrogateResult> results;
    for (const auto& one : steps) {
      results.push_back(surrogate.take(one));
      context.poll();
    }
    return results;
  }

 private:
  const l1path::DescentProblem& problem_;
  Penalty penalty_;
};

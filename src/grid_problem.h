// The descent's problem, from the R layer's checked form of it.
#pragma once

#include <cstdint>

#include "grid_solver.h"
#include "groups.h"
#include "l1path/penalties/elastic_net.h"
#include "losses.h"
#include "operators.h"

// It is compiled in grid.cpp. The problem must outlive the solver.
std::unique_ptr<GridSolver> net_solver(const l1path::DescentProblem& problem,
                                       l1path::ElasticNet net);

// It owns all that the problem refers to.
class GridProblem {
 public:
  GridProblem(const l1path::Context& context, const Rcpp::List& given)
      : K_(float_operator(context, given["design"])),
        loss_(read_loss(*context.kernels, given["loss"])),
        problem_{*K_,
                 *loss_,
                 read_vector<double>(given["offset"]),
                 read_units(given, "unit"),
                 read_units(given, "size"),
                 given["intercept"],
                 given["total_weight"]} {
    if (problem_.unknowns() > INT32_MAX) {
      throw std::invalid_argument("`x` has too many columns for this many classes.");
    }
    solver_ = read_solver(given);
  }
  GridProblem(const GridProblem&) = delete;
  GridProblem& operator=(const GridProblem&) = delete;

  const l1path::DescentProblem& get() const { return problem_; }
  const GridSolver& solver() const { return *solver_; }

  // One point of R's solutions, which number the coefficients class by class from 1, and keep the
  // intercepts apart.
  l1path::SparseVector<double> read_point(const Rcpp::List& solutions, int point) const {
    l1path::SparseVector<double> x;
    x.value = read_vector<double>(Rcpp::List(solutions["values"])[point]);
    for (const int i : read_indices(Rcpp::List(solutions["support"])[point])) {
      x.index.push_back(problem_.number(i % K_->cols(), i / K_->cols()));
    }
    const Rcpp::NumericMatrix intercepts = solutions["intercepts"];
    for (int c = 0; c < loss_->classes() && problem_.has_intercept; ++c) {
      x.push(problem_.number(K_->cols(), c), intercepts(c, point));
    }
    return x;
  }

 private:
  std::unique_ptr<GridSolver> read_solver(const Rcpp::List& given) const {
    l1path::ElasticNet net(read_grid_terms(given["terms"]), given["alpha"]);
    if (given.containsElementNamed("tied") && !Rf_isNull(given["tied"])) {
      return group_solver(problem_, std::move(net), given["tied"]);
    }
    return net_solver(problem_, std::move(net));
  }

  static l1path::Terms<double> read_grid_terms(const Rcpp::List& given) {
    l1path::Terms<double> terms = read_terms<double>(given);
    terms.ridge_rate = read_vector<double>(given["ridge_rate"]);
    terms.lower = read_vector<double>(given["lower"]);
    terms.upper = read_vector<double>(given["upper"]);
    return terms;
  }

  // The condition on column j of x is that on its centred form plus centre_j times the intercept's.
  static l1path::Vector<double> read_units(const Rcpp::List& given, const char* name) {
    l1path::Vector<double> unit = read_vector<double>(given[name]);
    const auto centre = read_vector<double>(Rcpp::List(given["design"])["centre"]);
    const std::vector<char> excluded = read_terms<double>(given["terms"]).excluded;
    double of_intercept = given["total_weight"];
    for (int j = 0; j < l1path::length(centre); ++j) {
      if (excluded[j] != 0) continue;
      of_intercept = std::min(of_intercept, unit[j] / std::fabs(centre[j]));
    }
    unit.push_back(of_intercept);
    return unit;
  }

  std::shared_ptr<l1path::FloatOperator> K_;
  std::unique_ptr<l1path::Loss> loss_;
  l1path::DescentProblem problem_;
  std::unique_ptr<GridSolver> solver_;
};

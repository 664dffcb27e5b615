// The path of total variation on a graph, which path.cpp runs in place of its own solver.
#pragma once

#include "convert.h"
#include "l1path/differences/graph.h"
#include "l1path/homotopy/path.h"

// Nothing for NULL.
std::optional<l1path::GraphProblem> read_graph_problem(SEXP given);

// `terms` has a weight for each edge, and then a zero for each vertex but the ground.
l1path::PathResult<double> graph_path(const l1path::Context& context,
                                      const l1path::GraphProblem& problem,
                                      const l1path::Terms<double>& terms,
                                      const l1path::PathSettings<double>& settings,
                                      const l1path::NodeObserver<double>& observer);

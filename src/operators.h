// Builds the core's operator from a design, the R layer's checked form of K.
#pragma once

#include <memory>

#include "convert.h"
#include "l1path/exact/rational_matrix.h"
#include "l1path/problem/float_operator.h"

std::shared_ptr<l1path::FloatOperator> float_operator(const l1path::Context& context,
                                                      const Rcpp::List& design);

std::unique_ptr<l1path::RationalOperator> rational_operator(const l1path::Context& context,
                                                            const Rcpp::List& design);

template <class Scalar>
auto make_operator(const l1path::Context& context, const Rcpp::List& design) {
  if constexpr (l1path::kIsExact<Scalar>) {
    return rational_operator(context, design);
  } else {
    return float_operator(context, design);
  }
}

.PHONY: demo test lint check bench validate docs release-check clean

demo:
	sh tools/install.sh run
	Rscript tools/demo.R

test:
	sh tools/install.sh test
	Rscript tools/run-tests.R

lint:
	sh tools/install.sh develop
	sh tools/lint.sh

check:
	sh tools/install.sh develop
	sh tools/check.sh --no-tests --no-manual

bench:
	sh tools/install.sh test
	Rscript inst/benchmarks/run.R $(PARTS)

validate:
	sh tools/install.sh run
	Rscript inst/validation/run.R

docs:
	sh tools/install.sh develop
	Rscript -e 'Rcpp::compileAttributes(); roxygen2::roxygenise(load_code = "installed")'

release-check:
	sh tools/install.sh release
	sh tools/release-check.sh $(PARTS)

clean:
	rm -rf out src/*.o src/*.so src/Makevars

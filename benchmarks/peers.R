# limma's gene-set tests on the studies that peers.py saved. Usage: Rscript peers.R FOLDER
suppressMessages({library(limma); library(jsonlite)})
folder <- commandArgs(TRUE)[1]
set.seed(0)
for (path in Sys.glob(file.path(folder, "*.study"))) {
  study <- read_json(path, simplifyVector = TRUE, simplifyMatrix = FALSE)
  x <- matrix(readBin(paste0(path, ".x"), "double", study$n_genes * length(study$y)), study$n_genes)
  nuisance <- if (any(study$blocks > 0)) model.matrix(~ factor(study$blocks)) else 1
  design <- cbind(nuisance, study$y)
  trend <- study$from_counts  # limma-trend: low counts are noisier.
  as_result <- function(table) list(p = table$PValue, up = table$Direction == "Up")
  camera_with <- function(correlation) {
    as_result(camera(x, study$sets, design, inter.gene.cor = correlation, trend.var = trend,
                     sort = FALSE))
  }
  tests <- list(
    "`camera`" = camera_with(0.01),
    "`camera`, estimated correlation" = camera_with(NA)
  )
  if (study$n_draws > 0) {
    rotated <- romer(x, study$sets, design, nrot = study$n_draws)
    up <- rotated[, "Up"] < rotated[, "Down"]
    tests[["`romer`"]] <- list(p = pmin(2 * pmin(rotated[, "Up"], rotated[, "Down"]), 1), up = up)
    tests[["`romer`, mixed"]] <- list(p = rotated[, "Mixed"], up = up)
  }
  if (study$with_fry) {
    tests[["`fry`"]] <- as_result(fry(x, study$sets, design, trend.var = trend, sort = "none"))
  }
  moderated_t <- eBayes(lmFit(x, design), trend = trend)$t[, ncol(design)]
  write_json(list(tests = tests, t = moderated_t), paste0(path, ".p"), digits = NA)
}

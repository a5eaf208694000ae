# limma's gene-set tests on the studies that peers.py saved. Usage: Rscript peers.R FOLDER
suppressMessages({library(limma); library(jsonlite)})
folder <- commandArgs(TRUE)[1]
set.seed(0)
for (path in Sys.glob(file.path(folder, "*.study"))) {
  study <- read_json(path, simplifyVector = TRUE, simplifyMatrix = FALSE)
  x <- matrix(readBin(paste0(path, ".x"), "double", study$n_genes * length(study$y)), study$n_genes)
  nuisance <- if (any(study$blocks > 0)) model.matrix(~ factor(study$blocks)) else 1
  design <- cbind(nuisance, study$y)
  rotated <- romer(x, study$sets, design, nrot = study$n_draws)
  rotated_up <- rotated[, "Up"] < rotated[, "Down"]
  camera_with <- function(correlation) {
    table <- camera(x, study$sets, design, inter.gene.cor = correlation, sort = FALSE)
    list(p = table$PValue, up = table$Direction == "Up")
  }
  write_json(list(
    "`camera`" = camera_with(0.01),
    "`camera`, estimated correlation" = camera_with(NA),
    "`romer`" = list(p = pmin(2 * pmin(rotated[, "Up"], rotated[, "Down"]), 1), up = rotated_up),
    "`romer`, mixed" = list(p = rotated[, "Mixed"], up = rotated_up)
  ), paste0(path, ".p"), digits = NA)
}

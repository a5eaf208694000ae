# limma's gene-set tests on the studies that power.py saved. Usage: Rscript power.R FOLDER
suppressMessages({library(limma); library(jsonlite)})
folder <- commandArgs(TRUE)[1]
set.seed(0)
for (path in Sys.glob(file.path(folder, "*.study"))) {
  study <- read_json(path, simplifyVector = TRUE, simplifyMatrix = FALSE)
  x <- matrix(readBin(paste0(path, ".x"), "double", study$n_genes * length(study$y)), study$n_genes)
  design <- cbind(1, study$y)
  names <- names(study$sets)
  rotated <- romer(x, study$sets, design, nrot = study$n_draws)
  write_json(list(
    "`camera`" = camera(x, study$sets, design)[names, "PValue"],
    "`camera`, estimated correlation" = camera(x, study$sets, design, inter.gene.cor = NA)[names, "PValue"],
    "`romer`" = pmin(2 * pmin(rotated[, "Up"], rotated[, "Down"]), 1),
    "`romer`, mixed" = rotated[, "Mixed"]
  ), paste0(path, ".p"), digits = NA)
}

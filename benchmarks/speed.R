# Times R's GSA on the study that speed.py saved. Usage: Rscript speed.R FOLDER
suppressMessages({library(GSA); library(jsonlite)})
folder <- commandArgs(TRUE)[1]
study <- read_json(file.path(folder, "study.json"), simplifyVector = TRUE, simplifyMatrix = FALSE)
n_genes <- length(study$genes)
x <- matrix(readBin(file.path(folder, "x"), "double", n_genes * length(study$y)), n_genes)
seconds <- function(nperms) system.time(capture.output(invisible(GSA(
  x, study$y, study$sets, study$genes, resp.type = study$type, censoring.status = study$event,
  s0 = 0, minsize = 1, maxsize = 500, nperms = nperms
))))[["elapsed"]]
# The difference leaves out GSA's set-up, which favours GSA.
cat((seconds(study$n_permutations + 2) - seconds(2)) / study$n_permutations)

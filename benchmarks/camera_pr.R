# limma's cameraPR, with its default correlation, on the ranked lists that peers.py sends as JSON.
suppressMessages({library(limma); library(jsonlite)})
rankings <- parse_json(file("stdin"), simplifyVector = TRUE, simplifyDataFrame = FALSE,
                       simplifyMatrix = FALSE)
cat(toJSON(lapply(rankings, function(ranking) {
  table <- cameraPR(ranking$scores, ranking$sets, sort = FALSE)
  list(p = table$PValue, up = table$Direction == "Up")
}), digits = NA))

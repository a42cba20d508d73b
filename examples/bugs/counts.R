# Made-up counts, one of them missing.
count <- c(5, 7, 4, 6, 3, 8, 5, NA, 6, 4, 7, 2, 3, 1, 4, 2, 0, 3, 2, 3)

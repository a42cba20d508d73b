/** A report's name in its run's folder. In a file of its own so that `nrst run` need not load the plotting library. */
export const REPORT_FILE = "report.html";

/** A report's name in its run's folder. It lies apart so that a run can know it without loading the plots. */
export const REPORT_FILE = "report.html";

/** Whether a model's file, or a stored run's name for it, is that of a BUGS program. */
export function isBugs(path: string): boolean {
  return /\.(bugs?|jags)$/i.test(path);
}

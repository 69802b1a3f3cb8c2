namespace Haplotint.Strains;

/// <summary>
/// Mends two strains that were joined crosswise, as shown by fragments that go from the one to the other.
/// </summary>
internal static class Crossover
{
    // Fragments that cross must outnumber those that stay by this factor, or they may be a third strain's.
    private const int Excess = 4;

    /// <summary>
    /// Exchanges one side of the residue's strain with that of a strain which has its allele, if that fits.
    /// </summary>
    public static bool TryMend(Residue residue, Front front, Mixture mixture)
    {
        var (first, end) = front.Span;
        for (int other = 0; other < mixture.Count; other++)
        {
            if (mixture[other].Alleles[residue.Site] != residue.Allele)
                continue;
            var all = mixture.Differences(residue.Strain, other).FindAll(site => !mixture.IsOpen(site));
            var near = all.FindAll(site => site >= first && site < end);
            int[] scores = ScoreCuts(front, mixture, residue.Strain, other, near);
            if (scores.Length == 0 || scores.Max() < Residue.FewestCarriers)
                continue;

            // The shorter side moves, so that each strain keeps most of the fragments that gave its frequency.
            int cut = all.IndexOf(near[Array.IndexOf(scores, scores.Max())]) + 1;
            mixture.Exchange(residue.Strain, other, 2 * cut < all.Count ? all[..cut] : all[cut..]);
            return true;
        }
        return false;
    }

    /// <summary>
    /// For the cut after each site but the last, how far the fragments that cross it lead those that stay.
    /// </summary>
    private static int[] ScoreCuts(Front front, Mixture mixture, int one, int other, List<int> sites)
    {
        var scores = new int[Math.Max(0, sites.Count - 1)];
        for (int i = 0; i < front.Count; i++)
        {
            if (front.Chances(i)[one] + front.Chances(i)[other] < 0.5)
                continue;
            var row = front[i];
            for (int cut = 0; cut < scores.Length; cut++)
            {
                int sides = Side(row, sites[cut]) * Side(row, sites[cut + 1]);
                scores[cut] += row.Copies * (sides > 0 ? -Excess : -sides);
            }
        }
        return scores;

        int Side(in Row row, int site) => site < row.First || site >= row.End || row[site] == 0 ? 0
            : row[site] >> Grades.Bits == mixture[one].Alleles[site] ? 1
            : row[site] >> Grades.Bits == mixture[other].Alleles[site] ? -1 : 0;
    }
}

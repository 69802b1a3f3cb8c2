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
        foreach (int other in Enumerable.Range(0, mixture.Count))
        {
            if (mixture[other].Alleles[residue.Site] != residue.Allele)
                continue;
            var all = mixture.Differences(residue.Strain, other).FindAll(site => !mixture.IsOpen(site));
            var near = all.FindAll(site => site >= first && site < end);
            if (near.Count < 2)
                continue;
            var byPart = front.InParts(rows => ScoreCuts(rows, mixture, residue.Strain, other, near));
            int[] scores = [.. byPart[0].Select((_, cut) => byPart.Sum(own => own[cut]))];
            if (scores.Max() < Residue.FewestCarriers)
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
    private static int[] ScoreCuts(OpenRows rows, Mixture mixture, int one, int other, List<int> sites)
    {
        var scores = new int[sites.Count - 1];
        byte[] ofOne = mixture[one].Alleles, ofOther = mixture[other].Alleles;
        for (int i = 0; i < rows.Count; i++)
        {
            if (rows.Chances(i)[one] + rows.Chances(i)[other] < 0.5)
                continue;
            ref readonly var row = ref rows.Rows[i];
            for (int next = 0, before = 0; next < sites.Count && sites[next] < row.End; next++)
            {
                int site = sites[next], call = site < row.First ? 0 : row[site], allele = call >> Grades.Bits;
                int side = call == 0 ? 0 : allele == ofOne[site] ? 1 : allele == ofOther[site] ? -1 : 0;
                if (side * before != 0)
                    scores[next - 1] += row.Copies * (side == before ? -Excess : 1);
                before = side;
            }
        }
        return scores;
    }
}

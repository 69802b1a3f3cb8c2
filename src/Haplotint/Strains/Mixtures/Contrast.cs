namespace Haplotint.Strains;

/// <summary>
/// How the fragments of a strain and its nearest neighbor fall on the sites that part the two. It checks a strain
/// afresh, since the alignments that it was started from may have been worse than the present ones.
/// </summary>
internal sealed class Contrast
{
    // Two alleles are linked if fragments have both this many times more often than chance, and surprisingly so.
    private const double Enrichment = 3, Convincing = 8;
    private const int LowestGrade = 2;

    private readonly Site[] sites;
    private readonly byte[] alleles;
    private readonly List<int> differing;
    private readonly long[] carriers;
    private readonly long[] depths;

    // For each difference, the next one at another place, and how many fragments have neither, either or both.
    private readonly int[] partners;
    private readonly long[] pairs;

    public Contrast(CallMatrix matrix, Mixture mixture, Abundance abundance, int strain, int neighbor)
    {
        (sites, alleles, differing) = (matrix.Sites, mixture[strain].Alleles, mixture.Differences(strain, neighbor));
        (carriers, depths, pairs) =
            (new long[differing.Count], new long[differing.Count], new long[4 * differing.Count]);
        partners = [.. differing.Select((site, i) => differing.FindIndex(i, other => !AreNear(site, other)))];
        for (int r = 0, first = 0; r < matrix.Rows.Length; r++)
        {
            var row = matrix.Rows[r];
            while (first < differing.Count && differing[first] < row.First)
                first++;
            if (first == differing.Count || differing[first] >= row.End)
                continue;
            if (abundance.ChanceOfEither(r, strain, neighbor) > 0.5)
                Count(row, first);
        }
    }

    public bool IsReal => StandsAlone || IsLinked;

    /// <summary>Whether one of its alleles is more frequent than errors can be at that place.</summary>
    private bool StandsAlone => Enumerable.Range(0, differing.Count).Any(i => carriers[i] > Residue.FewestCarriers
        && Surprise.Binomial(carriers[i], depths[i], Ceiling(differing[i])) > 1);

    /// <summary>Whether its alleles at different places come on the same fragments.</summary>
    private bool IsLinked
    {
        get
        {
            double both = 0, expected = 1e-3;
            foreach (long[] table in pairs.Chunk(4))
            {
                // The chance of both follows from the fragments with one alone, which are the errors.
                both += table[3];
                expected += (table[1] + 0.5) * (table[2] + 0.5) / (table[0] + 1.0) * Math.Min(1, table.Sum());
            }
            return both >= Residue.FewestCarriers && Surprise.Poisson(both, Enrichment * expected) >= Convincing;
        }
    }

    private bool AreNear(int site, int other) => Math.Abs(sites[site].Column - sites[other].Column) <= Site.OnePlace;

    /// <summary>
    /// A gap error beside a variant is often aligned as a gap and a substitution, so a gap's ceiling spreads.
    /// </summary>
    private double Ceiling(int site) =>
        differing.Where(other => other == site || (sites[other].IsGap && AreNear(site, other)))
        .Max(other => sites[other].Ceilings[alleles[other]]);

    private void Count(in Row row, int first)
    {
        for (int i = first; i < differing.Count && differing[i] < row.End; i++)
        {
            if (Carries(row, differing[i]) is not { } has)
                continue;
            depths[i] += row.Copies;
            carriers[i] += has * row.Copies;
            if (partners[i] >= 0 && differing[partners[i]] < row.End
                && Carries(row, differing[partners[i]]) is { } hasNext)
                pairs[4 * i + 2 * has + hasNext] += row.Copies;
        }
    }

    private int? Carries(in Row row, int site) =>
        (row[site] & Grades.Best) < LowestGrade ? null : row[site] >> Grades.Bits == alleles[site] ? 1 : 0;
}

using System.Runtime.CompilerServices;

namespace Haplotint.Strains;

/// <summary>
/// How the fragments of a strain and its nearest neighbor fall on the sites that part the two. It checks a strain
/// afresh, since the alignments that it was started from may have been worse than the present ones.
/// </summary>
internal sealed class Contrast
{
    // Two alleles are linked if fragments have both this many times more often than chance, and surprisingly so.
    private const double Enrichment = 3, Convincing = 8;
    private const int LowestGrade = 2, RowsPerJob = 8192;

    private readonly Site[] sites;
    private readonly byte[] alleles;
    private readonly List<int> differing;
    private readonly Tally[] tallies;

    // For each difference, the next one at another place.
    private readonly int[] partners;

    public Contrast(CallMatrix matrix, Mixture mixture, Abundance abundance, int strain, int neighbor,
        RunContext context)
    {
        (sites, alleles, differing) = (matrix.Sites, mixture[strain].Alleles, mixture.Differences(strain, neighbor));
        tallies = new Tally[differing.Count];
        partners = [.. differing.Select((site, i) => differing.FindIndex(i, other => !AreNear(site, other)))];
        context.ForRuns(matrix.Rows.Length, RowsPerJob, (from, end) =>
        {
            var own = new Tally[differing.Count];
            for (int r = from, first = 0; r < end; r++)
            {
                ref readonly var row = ref matrix.Rows[r];
                while (first < differing.Count && differing[first] < row.First)
                    first++;
                if (first < differing.Count && differing[first] < row.End
                    && abundance.ChanceOfEither(r, strain, neighbor) > 0.5)
                    Count(row, first, own);
            }
            lock (tallies)
            {
                for (int i = 0; i < own.Length; i++)
                    tallies[i].Add(own[i]);
            }
        });
    }

    public bool IsReal => StandsAlone || IsLinked;

    /// <summary>Whether one of its alleles is more frequent than errors can be at that place.</summary>
    private bool StandsAlone => tallies.Where((tally, i) => tally.Carriers > Residue.FewestCarriers
        && Surprise.Binomial(tally.Carriers, tally.Depth, Ceiling(differing[i])) > 1).Any();

    /// <summary>Whether its alleles at different places come on the same fragments.</summary>
    private bool IsLinked
    {
        get
        {
            double both = 0, expected = 1e-3;
            foreach (var table in tallies.Select(tally => tally.Pairs))
            {
                // The chance of both follows from the fragments with one alone, which are the errors.
                both += table[3];
                expected += (table[1] + 0.5) * (table[2] + 0.5) / (table[0] + 1.0)
                    * Math.Min(1, table[0] + table[1] + table[2] + table[3]);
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

    private void Count(in Row row, int first, Tally[] own)
    {
        for (int i = first; i < differing.Count && differing[i] < row.End; i++)
        {
            if (Carries(row, differing[i]) is not { } has)
                continue;
            own[i].Depth += row.Copies;
            own[i].Carriers += has * row.Copies;
            if (partners[i] >= 0 && differing[partners[i]] < row.End
                && Carries(row, differing[partners[i]]) is { } hasNext)
                own[i].Pairs[2 * has + hasNext] += row.Copies;
        }
    }

    private int? Carries(in Row row, int site) =>
        (row[site] & Grades.Best) < LowestGrade ? null : row[site] >> Grades.Bits == alleles[site] ? 1 : 0;

    /// <summary>The fragments at one difference.</summary>
    private struct Tally
    {
        public long Carriers;
        public long Depth;

        /// <summary>How many have neither this allele nor its partner, the partner, this one, or both.</summary>
        public InlineArray4<long> Pairs;

        public void Add(in Tally other)
        {
            (Carriers, Depth) = (Carriers + other.Carriers, Depth + other.Depth);
            for (int cell = 0; cell < 4; cell++)
                Pairs[cell] += other.Pairs[cell];
        }
    }
}

namespace Haplotint.Strains;

/// <summary>
/// How often this sample's reads differ from their own strain, by the kind of change and its context. It knows the
/// mean rate, and a ceiling: the rate that the worst site of that kind may reach by systematic error alone.
/// </summary>
internal sealed class NoiseModel
{
    // Contexts: 16 substitutions; one that moves the border of a homopolymer; insertions, then deletions, by run
    // length.
    private const int BorderShift = 16, LongestRun = 8, Inserted = 17, Deleted = Inserted + LongestRun + 1;
    private const int Contexts = Deleted + LongestRun + 1;

    // Systematic errors have a long tail: the worst site is taken to be this many times as bad as the worst in 100.
    private const double TailFactor = 6;

    // While strains are still mixed, their variants fill that tail, so it is not believed past this many means.
    private const double MostMeans = 60;

    // Long-read sequencers make short gaps at some places, outside runs too, that no tail foretells.
    private const int ShortGap = 2;
    private const double HighestGapCeiling = 0.3;

    private readonly double shortGapCeiling;
    private readonly double[] means = new double[Contexts];
    private readonly double[] ceilings = new double[Contexts];

    public NoiseModel(IReadOnlyList<Pileup> pileups, RunContext run)
    {
        int deep = pileups.Max(TypicalDepth) / 2;
        var tallies = run.Map(pileups.Count, s => Collect(pileups[s], deep));
        run.For(Contexts,
            context => means[context] = MeanWithoutVariants([.. tallies.Select(tally => tally[context])]));
        foreach (var family in Enumerable.Range(0, Contexts).GroupBy(Family))
        {
            double tail = Tail([.. family.SelectMany(context => tallies.Select(tally => tally[context]))], deep);
            foreach (int context in family)
            {
                double worst = Math.Clamp(TailFactor * tail, TailFactor * means[context], MostMeans * means[context]);
                ceilings[context] = worst / (1 + worst);
            }
        }
        double worstGap = MostMeans * (means[Inserted + 2] + means[Deleted + 2]);
        shortGapCeiling = Math.Clamp(worstGap / (1 + worstGap), LowestCeiling, HighestGapCeiling);
        MeanSubstitution = Enumerable.Range(0, BorderShift)
            .Where(pair => pair / 4 != pair % 4).Average(pair => means[pair]);
    }

    /// <summary>
    /// Errors of reverse transcription and early PCR cycles reach this share, and look like any variant.
    /// </summary>
    public static double LowestCeiling => 0.005;

    /// <summary>The mean rate of one base being read as one certain other.</summary>
    public double MeanSubstitution { get; }

    public double Mean(Draft draft, Edit edit) => means[ContextOf(draft, edit)] * Rarity(edit);

    public double Mean(Draft draft, int position, int change) => means[ContextOf(draft, position, change)];

    public double Ceiling(Draft draft, Edit edit)
    {
        bool isShortGap = edit.IsGap && edit.Removed + edit.Added.Length <= ShortGap;
        return Math.Max(isShortGap ? shortGapCeiling : LowestCeiling, ceilings[ContextOf(draft, edit)] * Rarity(edit));
    }

    /// <summary>Each further base makes a gap rarer as an error, up to a point.</summary>
    private static double Rarity(Edit edit) =>
        Math.Pow(0.4, Math.Clamp(Math.Abs(edit.Removed - edit.Added.Length) - 1, 0, 3));

    /// <summary>
    /// A longer gap counts as its first base would if it repeats one base, else as a gap outside a run.
    /// </summary>
    private static int ContextOf(Draft draft, Edit edit)
    {
        var (position, removed, added) = edit;
        if (removed == added.Length)
            return ContextOf(draft, position, added[0]);
        if (removed > added.Length)
            return draft.Run(position, draft.Bases[position]) >= removed ? ContextOf(draft, position, Pileup.Deletion)
                : Deleted + 1;
        return added.AsSpan().ContainsAnyExcept(added[0]) ? Inserted
            : ContextOf(draft, position, Pileup.Insertion + added[0]);
    }

    private static int ContextOf(Draft draft, int position, int change)
    {
        byte[] bases = draft.Bases;
        int own = bases[position] & 3, run = 0, letter = change == Pileup.Deletion ? own : change & 3;
        if (change < Pileup.Insertion)
        {
            bool shifts = position > 0 && position + 1 < bases.Length && own != letter
                && ((bases[position - 1] == letter && bases[position + 1] == own)
                    || (bases[position - 1] == own && bases[position + 1] == letter));
            return shifts ? BorderShift : 4 * own + letter;
        }
        while (run < LongestRun && position + run < bases.Length && bases[position + run] == letter)
            run++;
        return (change == Pileup.Deletion ? Deleted : Inserted) + run;
    }

    /// <summary>Contexts that are pooled, since a tail takes hundreds of sites to measure.</summary>
    private static int Family(int context) =>
        context < BorderShift ? 0 : context == BorderShift ? 1
            : 2 + Math.Min(2, (context - Inserted) % (LongestRun + 1) / 2);

    private static int TypicalDepth(Pileup pileup)
    {
        double sum = 1, squares = 0;
        for (int position = 0; position < pileup.Draft.Length; position++)
            (sum, squares) = (sum + pileup.Depth(position), squares + Math.Pow(pileup.Depth(position), 2));
        return (int)(squares / sum);
    }

    private static Tally[] Collect(Pileup pileup, int deep)
    {
        Tally[] tallies = [.. Enumerable.Range(0, Contexts).Select(_ => new Tally())];
        byte[] bases = pileup.Draft.Bases;
        for (int position = 1; position < bases.Length; position++)
        {
            int depth = pileup.Depth(position);
            for (int change = 0; change < Pileup.Changes && depth > 0; change++)
            {
                // A gap in a run is counted at the run's first base alone.
                int letter = change == Pileup.Deletion ? bases[position] : change & 3;
                if (letter == bases[change < Pileup.Insertion ? position : position - 1])
                    continue;
                var tally = tallies[ContextOf(pileup.Draft, position, change)];
                tally.Reads += depth;
                tally.DeepSites += depth >= deep ? 1 : 0;
                if (pileup.Count(position, change) is > 0 and var count)
                    tally.Seen.Add((count, depth));
            }
        }
        return tallies;
    }

    /// <summary>Leaves out the sites that stand far above the mean, again and again as the mean falls.</summary>
    private static double MeanWithoutVariants(Tally[] tallies)
    {
        const int Passes = 5;
        const double PriorReads = 100, PriorRate = 0.002;
        double mean = 1;
        for (int pass = 0; pass < Passes; pass++)
        {
            double errors = PriorReads * PriorRate, reads = PriorReads + tallies.Sum(tally => tally.Reads);
            foreach (var tally in tallies)
            {
                foreach (var (count, depth) in tally.Seen)
                {
                    if (count <= 3 * mean * depth + 3 * Math.Sqrt(mean * depth) + 2)
                        errors += count;
                    else
                        reads -= depth;
                }
            }
            mean = errors / reads;
        }
        return mean;
    }

    /// <summary>
    /// The rate that one well-covered site in 100 reaches. The top few never count: they may be variants.
    /// </summary>
    private static double Tail(Tally[] tallies, int deep)
    {
        const int SparedSites = 3;
        int rank = Math.Max(SparedSites, tallies.Sum(tally => tally.DeepSites) / 100);
        return tallies.SelectMany(tally => tally.Seen).Where(site => site.Depth >= deep)
            .Select(site => (double)site.Count / site.Depth).OrderDescending().ElementAtOrDefault(rank);
    }

    private sealed class Tally
    {
        public long Reads { get; set; }

        public int DeepSites { get; set; }

        public List<(int Count, int Depth)> Seen { get; } = [];
    }
}

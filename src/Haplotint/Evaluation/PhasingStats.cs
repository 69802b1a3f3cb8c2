namespace Haplotint.Evaluation;

/// <summary>
/// How much of a contig or a genome is phased, and in how long sets. A set of one site is a singleton.
/// </summary>
internal sealed record PhasingStats
{
    public const string Genome = "ALL";

    public required string Name { get; init; }

    /// <summary>Null where the header does not give it.</summary>
    public long? Length { get; init; }

    public long Variants { get; init; }

    public long Heterozygous { get; init; }

    public long HeterozygousSnvs { get; init; }

    public long PhasedSnvs { get; init; }

    public long Singletons { get; init; }

    /// <summary>The sites of each set, in rising order.</summary>
    public required long[] SetSizes { get; init; }

    /// <summary>
    /// From first site to last, in rising order. Sets that interleave are cut, so no base counts twice.
    /// </summary>
    public required long[] SetLengths { get; init; }

    public long Phased => SetSizes.Sum();

    public long Unphased => Heterozygous - Phased - Singletons;

    /// <summary>
    /// The length such that sets as long or longer cover half of <see cref="Length"/>; 0 if all cover less.
    /// </summary>
    public long? Ng50
    {
        get
        {
            long covered = 0;
            return Length is null
                ? null
                : SetLengths.OrderDescending().FirstOrDefault(set => 2 * (covered += set) >= Length);
        }
    }

    /// <summary>One for each contig that has records, and last one for them all.</summary>
    public static List<PhasingStats> Of(SampleCalls calls)
    {
        List<PhasingStats> contigs = [.. calls.ByContig.Select(Of)];
        return [.. contigs, Sum(contigs)];
    }

    private static PhasingStats Of(ContigCalls calls)
    {
        var heterozygous = calls.Sites.FindAll(site => site.Call.IsHeterozygous);
        var groups = heterozygous.Where(site => site.Set is not null).GroupBy(site => site.Set).ToList();
        var sets = groups.FindAll(set => set.Count() > 1);
        var positions = sets.Select(set => set.Select(site => site.Position).Order().ToArray());
        return new PhasingStats
        {
            Name = calls.Contig.Name,
            Length = calls.Contig.Length > 0 ? calls.Contig.Length : null,
            Variants = calls.Records,
            Heterozygous = heterozygous.Count,
            HeterozygousSnvs = heterozygous.Count(site => site.Call.IsSnv),
            PhasedSnvs = sets.Sum(set => set.Count(site => site.Call.IsSnv)),
            Singletons = groups.Count - sets.Count,
            SetSizes = [.. sets.Select(set => (long)set.Count()).Order()],
            SetLengths = [.. DisjointLengths(positions).Order()],
        };
    }

    private static PhasingStats Sum(List<PhasingStats> contigs) => new()
    {
        Name = Genome,
        Length = contigs.Exists(contig => contig.Length is null) ? null : contigs.Sum(contig => contig.Length),
        Variants = contigs.Sum(contig => contig.Variants),
        Heterozygous = contigs.Sum(contig => contig.Heterozygous),
        HeterozygousSnvs = contigs.Sum(contig => contig.HeterozygousSnvs),
        PhasedSnvs = contigs.Sum(contig => contig.PhasedSnvs),
        Singletons = contigs.Sum(contig => contig.Singletons),
        SetSizes = [.. contigs.SelectMany(contig => contig.SetSizes).Order()],
        SetLengths = [.. contigs.SelectMany(contig => contig.SetLengths).Order()],
    };

    /// <summary>
    /// A set gives way to one that starts inside it, and keeps its sites on either side, as in WhatsHap.
    /// </summary>
    private static IEnumerable<long> DisjointLengths(IEnumerable<int[]> sets)
    {
        var waiting = new PriorityQueue<ArraySegment<int>, int>(
            sets.Select(set => (new ArraySegment<int>(set), set[0])));
        while (waiting.TryDequeue(out var set, out _))
        {
            if (waiting.TryPeek(out var next, out _) && next[0] < set[^1])
            {
                var after = set[CountBelow(set, next[^1] + 1L)..];
                if (after.Count > 1)
                    waiting.Enqueue(after, after[0]);
                set = set[..CountBelow(set, next[0])];
            }
            if (set.Count > 1)
                yield return set[^1] - set[0];
        }
    }

    private static int CountBelow(ArraySegment<int> positions, long bound) =>
        positions.TakeWhile(position => position < bound).Count();
}

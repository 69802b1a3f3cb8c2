namespace Haplotint.Strains;

/// <summary>
/// What a base's quality and place in its read really mean, for each kind of read. It is learnt from mismatches away
/// from the sites, so qualities may be missing, binned or wrong.
/// </summary>
internal sealed class QualityScale
{
    // Bins of four qualities, inside a read and at its edge; then come the gaps.
    private const int QualityShift = 4, Levels = 256 >> QualityShift, Bins = 2 * Levels, GapBin = Bins;
    private const double SampledBases = 2e6, PriorBases = 200;
    private const ulong Sampling = 2;

    private readonly byte[][] grades;

    public QualityScale(AlignedReads reads, SitePanel panel)
    {
        int kinds = reads.Store.GoodFrom.Length;
        var (bases, errors) = (new long[kinds * (Bins + 1)], new long[kinds * (Bins + 1)]);
        double share = SampledBases / reads.Store.BaseCount;
        reads.ForEach(_ =>
        {
            var (ownBases, ownErrors) = (new long[bases.Length], new long[bases.Length]);
            return (Each, End);

            void Each(in AlignedRead read)
            {
                int first = read.Header.Kind * (Bins + 1);
                if (Hash.Uniform(read.Header.Key, Sampling) < share)
                    Count(read, panel.Views[read.Strain], ownBases.AsSpan(first), ownErrors.AsSpan(first));
            }

            void End()
            {
                for (int i = 0; i < bases.Length; i++)
                {
                    Interlocked.Add(ref bases[i], ownBases[i]);
                    Interlocked.Add(ref errors[i], ownErrors[i]);
                }
            }
        });

        double Sum(long[] counts, int kind) => counts.Skip(kind * (Bins + 1)).Take(Bins).Sum();
        double GapsOf(int kind) => errors[kind * (Bins + 1) + GapBin];
        var all = Enumerable.Range(0, kinds).ToArray();
        double meanGaps = (all.Sum(GapsOf) + 1) / (bases.Sum() + PriorBases);
        ErrorRate = errors.Sum() / (bases.Sum() + 1.0);
        GapPenalties = [.. all.Select(kind =>
            (int)Math.Round(Math.Log(
                (GapsOf(kind) + PriorBases * meanGaps) / (Sum(bases, kind) + PriorBases) / meanGaps) / Grades.Step))];
        grades = [.. all.Select(kind =>
        {
            double mean = (Sum(errors, kind) + 1) / (Sum(bases, kind) + PriorBases);
            return Enumerable.Range(kind * (Bins + 1), Bins)
                .Select(bin => (byte)Grades.Of((errors[bin] + PriorBases * mean) / (bases[bin] + PriorBases) / 3))
                .ToArray();
        })];
    }

    /// <summary>Mismatches and gaps per aligned base, away from the sites.</summary>
    public double ErrorRate { get; }

    /// <summary>
    /// For each kind of read, by how many grades its gaps are less sure than the sample's as a whole.
    /// </summary>
    public int[] GapPenalties { get; }

    public int GradeOf(in AlignedRead read, int offset) =>
        read.Calls[offset] < 4 ? 0 : grades[read.Header.Kind][Bin(read, offset)];

    private static int Bin(in AlignedRead read, int offset) =>
        (read.Calls[offset] >> QualityShift) + (read.IsAtEdge(offset) ? Levels : 0);

    private static void Count(in AlignedRead read, StrainView view, Span<long> bases, Span<long> errors)
    {
        errors[GapBin] += read.Gaps.Length;
        byte[] draft = view.Draft.Bases;
        for (var stretch = read.Stretches; stretch.Next();)
        {
            for (int offset = stretch.Offset, position = stretch.Position; position < stretch.End; offset++, position++)
            {
                if (view.FirstFrom[position] != view.FirstFrom[position + 1] || read.Calls[offset] < 4)
                    continue;
                int bin = Bin(read, offset);
                bases[bin]++;
                errors[bin] += (read.Calls[offset] & 3) == draft[position] ? 0 : 1;
            }
        }
    }
}

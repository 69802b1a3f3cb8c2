namespace Haplotint.Formats;

/// <summary>Why a record is not used.</summary>
internal enum SkipReason
{
    Unmapped,
    Secondary,
    QcFailed,
    Duplicate,
    LowMapQuality,
    NoBases,
    OtherSample,
}

/// <summary>Counts of records that were not used, by reason.</summary>
internal sealed class SkippedReads
{
    private const double Many = 0.25;

    private static readonly string[] Words =
    [
        "unmapped", "secondary", "QC-failed", "duplicate", "below --min-mapq", "without bases or CIGAR",
        "of other samples",
    ];

    private readonly long[] counts = new long[Words.Length];
    private long used;

    public long Total => counts.Sum();

    public long this[SkipReason reason] => counts[(int)reason];

    /// <summary>For one thread at a time.</summary>
    public void Add(SkipReason reason, long count = 1) => counts[(int)reason] += count;

    /// <summary>Counts a record that is not skipped. For one thread at a time.</summary>
    public void AddUsed() => used++;

    /// <summary>For any thread.</summary>
    public void Add(SkippedReads other)
    {
        for (int reason = 0; reason < counts.Length; reason++)
            Interlocked.Add(ref counts[reason], other.counts[reason]);
        Interlocked.Add(ref used, other.used);
    }

    /// <summary>Warns if many of the sample's own, primary alignments were skipped.</summary>
    public void WarnIfMany(RunContext context)
    {
        long lost = Total - this[SkipReason.Unmapped] - this[SkipReason.Secondary] - this[SkipReason.OtherSample];
        if (lost > Many * (lost + used))
            context.Warn($"{100.0 * lost / (lost + used):F0}% of the aligned reads were skipped ({this}).");
    }

    /// <summary>Such as "12 secondary, 3 duplicate"; empty if there are none.</summary>
    public override string ToString() =>
        string.Join(", ",
            counts.Zip(Words).Where(pair => pair.First > 0).Select(pair => $"{pair.First:N0} {pair.Second}"));
}

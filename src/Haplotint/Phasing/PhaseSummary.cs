using Haplotint.Formats;
using Haplotint.Phasing.Overview;

namespace Haplotint.Phasing;

/// <summary>What became of one sample's variant.</summary>
internal enum Outcome
{
    Phased,
    Unlinked,
    NoReads,
    Unsure,
    Contradicted,
    Overlapping,
    Filtered,
    Symbolic,
    Haploid,
    Homozygous,
}

/// <summary>The counts of one run of <c>phase</c>, over all samples.</summary>
internal sealed class PhaseSummary
{
    private static readonly string[] Words =
    [
        "phased", "linked to no other", "without reads", "too unsure", "at odds with the reads", "overlapping another",
        "failed by FILTER", "symbolic", "in a haploid region", "homozygous in the reads",
    ];

    private readonly long[] outcomes = new long[Words.Length];

    public long this[Outcome outcome] => outcomes[(int)outcome];

    /// <summary>The variants that are heterozygous, as given or as found.</summary>
    public long Heterozygous => outcomes.Sum() - this[Outcome.Homozygous];

    public long PhaseSets { get; set; }

    public long ChangedGenotypes { get; set; }

    public long? TaggedRecords { get; set; }

    public SkippedReads SkippedReads { get; set; } = new();

    public PhaseOverview? Overview { get; set; }

    /// <summary>Such as "12 without reads, 3 symbolic"; empty if all were phased.</summary>
    public string Unphased => string.Join(", ", outcomes.Zip(Words).Skip(1)
        .Where(pair => pair.First > 0)
        .Select(pair => $"{pair.First:N0} {pair.Second}"));

    public void Count(Outcome outcome) => outcomes[(int)outcome]++;
}

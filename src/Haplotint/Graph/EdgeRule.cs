using System.Runtime.CompilerServices;

namespace Haplotint.Graph;

internal enum EdgeKind
{
    None,
    Consistent,
    Conflict,
}

/// <summary>Decides which edge, if any, an overlap earns.</summary>
/// <param name="MinOverlap">The paper's p. Without it, consistent edges follow the likelihood ratio.</param>
/// <param name="MinConflicts">The paper's q. Without it, conflict edges follow the likelihood ratio.</param>
/// <param name="Rates">How often two fragments differ at a shared site.</param>
internal sealed record EdgeRule(int? MinOverlap, int? MinConflicts, DifferenceRates Rates)
{
    // Log-odds that an edge needs. Higher gives fewer false edges, but leaves short fragments without any.
    private const double ConflictEvidence = 3;
    private const double ConsistentEvidence = 3;

    private readonly double perDifference = Math.Log(Rates.Across / Rates.Within);
    private readonly double perAgreement = Math.Log((1 - Rates.Across) / (1 - Rates.Within));

    /// <summary>The rule for these fragments: what is not fixed is learnt from them.</summary>
    public static EdgeRule For(OverlapSweep sweep, int? minOverlap = null, int? minConflicts = null) =>
        new(minOverlap, minConflicts,
            minOverlap is null || minConflicts is null ? DifferenceRates.Estimate(sweep) : DifferenceRates.Typical);

    /// <summary>Natural log of the odds that the two fragments come from different haplotypes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Evidence(Overlap overlap) =>
        overlap.Differences * perDifference + (overlap.Shared - overlap.Differences) * perAgreement;

    /// <summary>Without a branch, since which edge comes next cannot be foreseen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgeKind Classify(Overlap overlap)
    {
        double evidence = Evidence(overlap);
        bool conflict = MinConflicts is int q ? overlap.Differences >= q : evidence >= ConflictEvidence;
        bool consistent = MinOverlap is int p
            ? (overlap.Differences == 0) & (overlap.Shared >= p)
            : evidence <= -ConsistentEvidence;
        return (EdgeKind)((int)EdgeKind.Conflict * (conflict ? 1 : 0) + (consistent & !conflict ? 1 : 0));
    }
}

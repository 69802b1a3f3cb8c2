namespace Haplotint.Coloring;

/// <summary>How a first coloring is found.</summary>
internal enum SearchKind
{
    Auto,
    Neural,
    Pretrained,
    Sweep,
    Greedy,
}

/// <summary>Which moves improve that coloring.</summary>
internal enum RefineKind
{
    Full,
    Single,
    None,
}

/// <summary>The settings of the coloring engine. The defaults suit every input.</summary>
internal sealed record EngineOptions
{
    public SearchKind Search { get; init; }

    public RefineKind Refine { get; init; }

    /// <summary>Shared sites that a consistent edge needs (the paper's p). Null follows the error rate.</summary>
    public int? MinOverlap { get; init; }

    /// <summary>Differences that make a conflict edge (the paper's q). Null follows the error rate.</summary>
    public int? MinConflicts { get; init; }

    public NetworkOptions Network { get; init; } = new();

    /// <summary>The best of this many runs is kept.</summary>
    public int Runs { get; init; } = 1;

    public ulong Seed { get; init; } = 1;
}

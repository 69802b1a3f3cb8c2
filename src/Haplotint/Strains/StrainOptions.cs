using Haplotint.Coloring;
using Haplotint.Formats;

namespace Haplotint.Strains;

/// <summary>What <see cref="StrainFinder"/> is asked for. The defaults suit every kind of read.</summary>
/// <param name="Reads">The aligned reads of one sample, and the reference, which is required.</param>
internal sealed record StrainOptions(ReadRequest Reads)
{
    /// <summary>A divergent strain maps with low quality, and every read is aligned anew anyway.</summary>
    public const int DefaultMinMapQuality = 0;

    /// <summary>The number of strains in each segment. Null lets the evidence choose.</summary>
    public int? Count { get; init; }

    /// <summary>Rarer strains are merged into their nearest. By default the evidence alone sets the limit.</summary>
    public double MinFrequency { get; init; }

    /// <summary>A BED file of primers, which are cut from the ends of the reads.</summary>
    public string? Primers { get; init; }

    public EngineOptions Engine { get; init; } = new();
}

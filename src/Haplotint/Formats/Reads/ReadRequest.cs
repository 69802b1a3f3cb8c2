namespace Haplotint.Formats;

/// <summary>The reads that a user asks for, as the command line names them.</summary>
/// <param name="Paths">SAM, BAM or CRAM files or pipes.</param>
internal sealed record ReadRequest(IReadOnlyList<string> Paths)
{
    public string? Reference { get; init; }

    /// <summary>For <see cref="RegionSet.Parse"/>.</summary>
    public IReadOnlyList<string> Regions { get; init; } = [];

    /// <summary>For <see cref="SampleMatch"/>.</summary>
    public IReadOnlyList<string> Samples { get; init; } = [];

    public int? MinMapQuality { get; init; }

    public string? TempDir { get; init; }

    /// <summary>Every file that may be read, for <see cref="OutputSet"/> to protect.</summary>
    public IEnumerable<string?> Files => [.. Paths, Reference, .. Regions.Where(File.Exists)];

    public ReferenceGenome? OpenReference(RunContext context) =>
        Reference is null ? null : ReferenceGenome.Open(Reference, context, TempDir);

    public ReadSource OpenReads(ReferenceGenome? reference, RunContext context, int decompressionThreads = 0) =>
        ReadSource.Open(Paths, new ReadOptions
        {
            Reference = reference,
            MinMapQuality = MinMapQuality,
            TempDir = TempDir,
            DecompressionThreads = decompressionThreads,
        }, context);
}

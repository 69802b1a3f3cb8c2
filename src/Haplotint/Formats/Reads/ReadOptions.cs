namespace Haplotint.Formats;

/// <summary>How alignment files are read.</summary>
internal sealed record ReadOptions
{
    public const int DefaultMinMapQuality = 20;

    /// <summary>Needed for CRAM. The caller owns it.</summary>
    public ReferenceGenome? Reference { get; init; }

    /// <summary>By default <see cref="DefaultMinMapQuality"/>, in the files that have mapping qualities.</summary>
    public int? MinMapQuality { get; init; }

    /// <summary>Where pipes and unsorted files spill; by default the system's temporary folder.</summary>
    public string? TempDir { get; init; }

    /// <summary>
    /// Threads that decompress ahead of each cursor. They suit one cursor that reads far; where each thread has its
    /// own cursor, or cursors are short, they only cost time.
    /// </summary>
    public int DecompressionThreads { get; init; }

    /// <summary>The size of the records that are sorted in memory at once. More makes fewer temporary files.</summary>
    public int SortBytes { get; init; } = 32 << 20;
}

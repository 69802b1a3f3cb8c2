namespace Haplotint;

/// <summary>The largest inputs and settings accepted. docs/limits.md lists them for users.</summary>
internal static class Limits
{
    public const int Colors = 64;
    public const int Ploidy = 12;
    public const int AllelesPerSite = 16;
    public const int Threads = 1024;
    public const int NetworkGigabytes = 1;
    public const int NetworkWeight = 1000;
    public const int Sites = 50_000_000;
    public const int SegmentBases = 2_000_000;
    public const int ContigLength = int.MaxValue;
    public const long MatrixCells = 2_000_000_000;
    public const int LineBytes = 128 << 20;
    public const int ComparedBases = 1_000_000;
}

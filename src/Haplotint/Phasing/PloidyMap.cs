using System.Globalization;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>The ploidy that the user gave: one number, or one for each region of a BED file.</summary>
internal sealed class PloidyMap
{
    /// <summary>Where nothing else tells the ploidy.</summary>
    public const int Usual = 2;

    private readonly int? everywhere;
    private readonly Dictionary<int, List<(int Start, int End, int Ploidy)>> byContig = [];

    public PloidyMap(string? given, ContigList contigs, RunContext context)
    {
        if (given is null)
            return;
        if (IsNumber(given))
        {
            everywhere = Parse(given, "--ploidy");
            return;
        }
        var matcher = new ContigMatcher(FileSystem.InputName(given), contigs, context);
        foreach (var row in BedFile.Read(given, context).OrderBy(row => row.Start))
        {
            int ploidy = Parse(row.Rest.FirstOrDefault() ?? "", $"{row.Place}: the fourth column");
            if (matcher.Find(row.Contig) is not (>= 0 and int contig))
                continue;
            if (!byContig.TryAdd(contig, []) && byContig[contig][^1].End > row.Start)
            {
                throw new HaplotintException(
                    $"{row.Place}: the region overlaps another. Give each position one ploidy.");
            }
            byContig[contig].Add((row.Start, row.End, ploidy));
        }
        matcher.RequireAny();
    }

    public static bool IsNumber(string given) => double.TryParse(given, CultureInfo.InvariantCulture, out _);

    public int? At(int contig, int position)
    {
        if (!byContig.TryGetValue(contig, out var regions))
            return everywhere;
        int next = ~regions.BinarySearch((position, int.MaxValue, int.MaxValue));
        return next > 0 && regions[next - 1].End > position ? regions[next - 1].Ploidy : null;
    }

    private static int Parse(string text, string what) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int ploidy) && ploidy is >= 1 and <= Limits.Ploidy
            ? ploidy
            : throw new HaplotintException($"{what} must be a ploidy from 1 to {Limits.Ploidy}, not \"{text}\".");
}

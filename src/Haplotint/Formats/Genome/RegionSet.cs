using System.Text;

namespace Haplotint.Formats;

/// <summary>A stretch of a contig, from <paramref name="Start"/> (from 0) up to <paramref name="End"/>.</summary>
internal readonly record struct Region(int Contig, int Start, int End)
{
    /// <summary>This region, cut from its start into pieces of a length.</summary>
    public IEnumerable<Region> Pieces(int length)
    {
        for (long start = Start; start < End; start += length)
            yield return new Region(Contig, (int)start, (int)Math.Min(End, start + length));
    }
}

/// <summary>The part of the genome that a run is about: sorted regions that do not touch.</summary>
internal sealed class RegionSet
{
    private readonly Region[] regions;

    private RegionSet(IEnumerable<Region> unsorted)
    {
        var merged = new List<Region>();
        foreach (var region in unsorted.Where(r => r.End > r.Start).OrderBy(r => ((long)r.Contig << 32) + r.Start))
        {
            if (merged is [.., var last] && last.Contig == region.Contig && last.End >= region.Start)
                merged[^1] = last with { End = Math.Max(last.End, region.End) };
            else
                merged.Add(region);
        }
        regions = [.. merged];
    }

    public IReadOnlyList<Region> All => regions;

    /// <summary>Reads the values of <c>--region</c>: <c>chr</c>, <c>chr:from-to</c> from 1, or a BED file.</summary>
    /// <returns>The whole of every contig if there is no value.</returns>
    public static RegionSet Parse(IReadOnlyList<string> values, ContigList contigs, RunContext context)
    {
        if (values.Count == 0)
            return new(contigs.Select((contig, index) => new Region(index, 0, contig.Length)));
        return new(values.SelectMany(value =>
            contigs.IndexOf(value) < 0 && (File.Exists(value) || FileSystem.IsStream(value))
                ? FromBed(value, contigs, context)
                : [FromText(value, contigs, context)]));
    }

    /// <summary>The regions on one contig.</summary>
    public ReadOnlySpan<Region> On(int contig) => regions.AsSpan(FirstAfter(contig, -1)..FirstAfter(contig + 1, -1));

    public bool Contains(int contig, int position) => FirstAfter(contig, position) is var i && i < regions.Length
        && regions[i].Contig == contig && regions[i].Start <= position;

    private static List<Region> FromBed(string path, ContigList contigs, RunContext context)
    {
        var matcher = new ContigMatcher(FileSystem.InputName(path), contigs, context);
        var rows = BedFile.Read(path, context).Select(row => (Row: row, Contig: matcher.Find(row.Contig))).ToList();
        matcher.RequireAny();
        if (rows.Where(row => row.Contig < 0).ToList() is [var (first, _), ..] lost)
        {
            context.Warn($"{first.Place}: {contigs.Source} lacks the contig \"{first.Contig}\". "
                + $"Regions passed over for this reason: {lost.Count}.");
        }
        return [.. rows.Where(row => row.Contig >= 0)
            .Select(row => new Region(row.Contig, row.Row.Start, Math.Min(row.Row.End, contigs[row.Contig].Length)))];
    }

    private static Region FromText(string text, ContigList contigs, RunContext context)
    {
        // A contig's name may itself hold colons, as those of HLA alleles do.
        var matcher = new ContigMatcher("--region", contigs, context);
        int colon = matcher.Find(text) >= 0 ? -1 : text.LastIndexOf(':');
        string name = colon < 0 ? text : text[..colon];
        int contig = matcher.Find(name);
        if (contig < 0)
        {
            throw new HaplotintException($"--region {text} names neither a file nor a contig of {contigs.Source}"
                + (contigs.Count > 0 ? $". Its first contig is \"{contigs[0].Name}\"." : "."));
        }
        int length = contigs[contig].Length;
        if (colon < 0)
            return new Region(contig, 0, length);

        string[] ends = text[(colon + 1)..].Replace(",", "").Split('-', 2);
        long from = Number(ends[0]), to = ends is [_, [_, ..] last] ? Number(last) : Math.Max(from, length);
        if (from < 0 || to < Math.Max(from, 1))
            throw new HaplotintException($"--region {text} is no range. Write it as {name}:1000-2000.");
        if (from > length)
            throw new HaplotintException($"--region {text} starts past the end of {name}, which has {length} bases.");
        return new Region(contig, (int)Math.Max(0, from - 1), (int)Math.Min(to, length));
    }

    private static long Number(string text) => Fields.WholeNumber(Encoding.UTF8.GetBytes(text));

    /// <summary>The first region that ends after a position, or lies on a later contig.</summary>
    private int FirstAfter(int contig, int position) => Bisect.First(regions.Length, (regions, Key: (contig, position)),
        (at, i) => (at.regions[i].Contig, at.regions[i].End).CompareTo(at.Key) > 0);
}

using System.Text;
using System.Text.Json;
using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Reports.Pages;

/// <summary>Fragments to be drawn under their haplotypes, and as a graph.</summary>
/// <param name="Label">What the user picks it by.</param>
/// <param name="Fragments">Ordered by first site.</param>
/// <param name="Colors">Each one's haplotype.</param>
/// <param name="Names">Each one's name.</param>
/// <param name="Haplotypes">Their alleles at the same sites.</param>
/// <param name="Positions">What each site is called: its number, or its position on the contig.</param>
internal sealed record PileData(
    string Label, FragmentSet Fragments, int[] Colors, string[] Names, Haplotypes Haplotypes, int[] Positions)
{
    /// <summary>The graph is of the first so many fragments. More could not be told apart around its ring.</summary>
    public const int MostVertices = 240;

    // A longer gap between two calls takes more bytes to spell out than to start a new run after.
    private const int LongestGap = 8;

    public void Write(Utf8JsonWriter json, EdgeRule rule)
    {
        json.WriteString("label", Label);
        json.Numbers("positions", Positions);
        json.Strings("haplotypes", Enumerable.Range(0, Haplotypes.Count).Select(h =>
            string.Concat(Enumerable.Range(0, Haplotypes.SiteCount).Select(site => Digit(Haplotypes[site][h])))));
        json.Strings("names", Names.Select(name => Page.Shorten(name)));
        json.Numbers("colors", Colors);
        var run = new StringBuilder();
        json.Values("calls", Enumerable.Range(0, Fragments.Count), f => WriteRuns(Fragments[f], run, json));
        json.WriteNumber("vertices", Math.Min(Fragments.Count, MostVertices));
        json.WriteString("edges", Edges(rule));
    }

    private static char Digit(byte allele) => allele == Haplotypes.Unknown ? '-' : "0123456789abcdef"[allele];

    /// <summary>Such as [4, "01-1", 90, "10"]: each run's first site, then its alleles.</summary>
    private static void WriteRuns(ReadOnlySpan<Call> calls, StringBuilder run, Utf8JsonWriter json)
    {
        json.WriteStartArray();
        for (int i = 0; i < calls.Length;)
        {
            int start = calls[i].Site;
            for (run.Clear(); i < calls.Length && calls[i].Site - start - run.Length is <= LongestGap and int gap; i++)
                run.Append('-', gap).Append(Digit(calls[i].Allele));
            json.WriteNumberValue(start);
            json.WriteStringValue(run.ToString());
        }
        json.WriteEndArray();
    }

    /// <summary>
    /// A digit for each pair (1, 0), (2, 0), (2, 1) and so on: the number of its <see cref="EdgeKind"/>.
    /// </summary>
    private byte[] Edges(EdgeRule rule)
    {
        int count = Math.Min(Fragments.Count, MostVertices);
        var (packed, digits) = (new PackedFragments(Fragments), new byte[count * (count - 1) / 2]);
        int[] lastSites = [.. Enumerable.Range(0, count).Select(f => Fragments[f][^1].Site)];
        for (int later = 1, pair = 0; later < count; later++)
        {
            int start = Fragments[later][0].Site;
            for (int earlier = 0; earlier < later; earlier++)
            {
                var kind = lastSites[earlier] < start ? EdgeKind.None : rule.Classify(packed.Compare(earlier, later));
                digits[pair++] = (byte)('0' + (int)kind);
            }
        }
        return digits;
    }
}

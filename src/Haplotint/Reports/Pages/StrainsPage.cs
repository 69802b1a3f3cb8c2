using System.Text.Json;
using Haplotint.Strains;

namespace Haplotint.Reports.Pages;

/// <summary>The report of <c>strains</c>.</summary>
internal static class StrainsPage
{
    private const int MostSegments = 24, MostUnresolved = 200, LongestAllele = 12;

    // The segments share these evenly.
    private const int VariantBytes = 1_500_000, ReadBytes = 1_200_000, DepthValues = 100_000;
    private const int MostDepthBins = 1000;

    public static void Write(StrainResult result, RunNotes run, Stream stream) =>
        Page.Write(stream, run, ["kinship", "genomes", "strains"], json =>
        {
            json.Object("summary", () => StrainSummary.WriteTotals(result, json));
            json.WriteNumber("segment_count", result.Segments.Count);
            var shown = result.Segments.Index().OrderByDescending(entry => entry.Item.Reads.Count).Take(MostSegments)
                .OrderBy(entry => entry.Index).Select(entry => entry.Item).ToList();
            json.Objects("segments", shown, segment =>
            {
                StrainSummary.Write(
                    segment with { UnresolvedVariants = Evenly(segment.UnresolvedVariants, MostUnresolved) }, json);
                WriteDifferences(segment, VariantBytes / shown.Count, json);
                WriteDepths(segment, DepthValues / shown.Count, json);
                WriteReads(segment.SampledReads, ReadBytes / shown.Count, json);
            });
        });

    private static List<T> Evenly<T>(IReadOnlyList<T> items, long most)
    {
        int count = (int)Math.Min(items.Count, most);
        return [.. Enumerable.Range(0, count).Select(i => items[(int)((long)i * items.Count / count)])];
    }

    private static void WriteDifferences(SegmentResult segment, int bytes, Utf8JsonWriter json)
    {
        const int BytesPerVariant = 20;
        int k = segment.Strains.Count;
        var variants = Evenly(segment.Variants, bytes / (k + BytesPerVariant));
        json.Numbers("positions", variants.Select(variant => variant.Position));
        json.Strings("bases", variants.Select(variant =>
            string.Join(',', variant.Bases.Select(bases => Page.Shorten(bases, LongestAllele)))));
        // A character for each variant: the allele's number past '0', or '-' where it is not known.
        json.Strings("alleles", Enumerable.Range(0, k).Select(strain =>
            string.Concat(
                variants.Select(variant => variant.Alleles[strain] is { } allele ? (char)('0' + allele) : '-'))));
        json.Values("distances", Enumerable.Range(0, k), one =>
            json.Row([.. Enumerable.Range(0, one).Select(other => (long)segment.Distance(one, other))]));
    }

    private static void WriteDepths(SegmentResult segment, int values, Utf8JsonWriter json)
    {
        int width = (segment.End - segment.Start) / Math.Min(MostDepthBins, values / segment.Strains.Count) + 1;
        json.WriteNumber("bin_bases", width);
        // Zeros are left out, so that a deletion or the end of an amplicon does not look like thin coverage.
        json.Values("depths", segment.Strains, strain =>
            json.Row([.. strain.DepthAlong.Chunk(width)
                .Select(bin => bin.Sum(depth => (long)depth) / Math.Max(1, bin.Count(depth => depth > 0)))]));
    }

    private static void WriteReads(IReadOnlyList<SampledRead> reads, int bytes, Utf8JsonWriter json)
    {
        const int BytesPerRead = 100, BytesPerMismatch = 6;
        long all = reads.Sum(read => BytesPerRead + (long)BytesPerMismatch * read.Mismatches.Count);
        json.Objects("sampled_reads", Evenly(reads, (long)reads.Count * bytes / Math.Max(1, all)), read =>
        {
            json.WriteString("name", Page.Shorten(read.Name));
            json.WriteNumber("strain", read.Strain);
            json.WriteNumber("start", read.Start);
            json.WriteNumber("end", read.End);
            json.Numbers("mismatches", read.Mismatches);
        });
    }
}

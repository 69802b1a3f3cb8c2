using System.Numerics;
using System.Text.Json;
using Haplotint.Phasing;
using Haplotint.Phasing.Overview;

namespace Haplotint.Reports.Pages;

/// <summary>The report of <c>phase</c>.</summary>
internal static class PhasePage
{
    private const int LongestAllele = 12;

    public static void Write(PhaseSummary summary, RunNotes run, Stream stream) =>
        Page.Write(stream, run, ["fragments", "graph", "contigs", "phase"], json =>
        {
            var overview = summary.Overview!;
            json.Object("summary", () => WriteSummary(summary, overview, json));
            WriteLengths(overview.SetLengths, json);
            json.WriteNumber("bin_bases", 1 << overview.BinShift);
            json.WriteNumber("track_count", overview.Tracks.Seen);
            json.WriteNumber("collapse_count", overview.Collapses.Seen);

            var sets = overview.Sets.Items.ToLookup(set => set.Track);
            var collapses = overview.Collapses.Items.ToLookup(entry => entry.Track, entry => entry.Collapse);
            json.Objects("tracks", overview.Tracks.InOrderAdded, track =>
            {
                json.WriteString("sample", Page.Shorten(track.Sample));
                json.WriteString("contig", Page.Shorten(track.Contig));
                json.WriteNumber("set_count", track.PhaseSets);
                json.Values("sets", sets[track].OrderBy(set => set.Start), set =>
                    json.Row(set.Start, set.End, set.Sites));
                json.Values("collapses", collapses[track], run => json.Row(run.Start, run.End, run.First, run.Second));
                json.Values("bins", track.Bins, bin => json.Row([bin.Start, bin.End - bin.Start, bin.Heterozygous,
                    bin.Phased, bin.Sure, bin.Changed,
                    .. bin.Depths.ToArray().Select(depth => (long)Math.Round(depth))]));
            });
            bool severalSamples = overview.Tracks.Items.DistinctBy(track => track.Sample).Count() > 1;
            json.Objects("piles", overview.Samples.Items, sample => Write(sample, overview, severalSamples, json));
        });

    private static void WriteSummary(PhaseSummary summary, PhaseOverview overview, Utf8JsonWriter json)
    {
        json.WriteNumber("heterozygous", summary.Heterozygous);
        json.WriteNumber("phased", summary[Outcome.Phased]);
        json.WriteNumber("sure", overview.SureSites);
        json.WriteNumber("phase_sets", summary.PhaseSets);
        json.WriteNumber("n50", N50(overview.SetLengths));
        json.WriteNumber("changed_genotypes", summary.ChangedGenotypes);
        json.WriteNumber("depth", Math.Round(overview.Depth, 1));
        json.WriteString("unphased", summary.Unphased);
        json.WriteString("skipped_reads", $"{summary.SkippedReads}");
    }

    private static int N50(List<int> lengths)
    {
        long half = (lengths.Sum(length => (long)length) + 1) / 2;
        return lengths.OrderDescending().FirstOrDefault(length => (half -= length) <= 0);
    }

    /// <summary>For each doubling of length: the power of 2, the sets, and the bases that they span.</summary>
    private static void WriteLengths(List<int> lengths, Utf8JsonWriter json) => json.Values("lengths",
        lengths.GroupBy(length => BitOperations.Log2((uint)length)).OrderBy(group => group.Key),
        group => json.Row(group.Key, group.Count(), group.Sum(length => (long)length)));

    private static void Write(SetSample sample, PhaseOverview overview, bool namesSample, Utf8JsonWriter json)
    {
        string contig = Page.Shorten(sample.Track.Contig);
        int[] positions = [.. sample.Variants.Select(variant => variant.Position + 1)];
        string label = $"{(namesSample ? $"{Page.Shorten(sample.Track.Sample)}, " : "")}"
            + $"{contig}:{positions[0]:N0}–{positions[^1]:N0}, in set {sample.Set}";
        json.WriteString("sample", Page.Shorten(sample.Track.Sample));
        json.WriteString("contig", contig);
        json.Strings("alleles", sample.Variants.Select(variant =>
            string.Join(',', variant.Alleles.Select(allele => Page.Shorten(allele, LongestAllele)))));
        new PileData(label, sample.Fragments, sample.Colors, sample.Names, sample.Haplotypes, positions)
            .Write(json, overview.Rule!);
    }
}

using System.Text.Json;
using Haplotint.Coloring;
using Haplotint.Coloring.Review;
using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Reports.Pages;

/// <summary>The report of <c>solve</c>.</summary>
internal static class SolvePage
{
    private const int MostBins = 2000, MostBlocks = 5000, MostPiles = 24;

    // For the first pile. Each later one gets a share, so that all together stay within a few megabytes.
    private const int MostFragments = 2000, MostCalls = 100_000, LaterShare = 8;

    // Alleles of the haplotypes that are drawn, over all piles.
    private const int MostAlleles = 600_000;

    public static void Write(Solution solution, FragmentInput input, RunNotes run, Stream stream) =>
        Page.Write(stream, run, ["fragments", "graph", "training", "solve"], json =>
        {
            json.Object("summary", () => SolutionFiles.WriteSummary(solution, json));
            json.WriteNumber("depth", Math.Round(solution.Depth, 1));
            json.WriteString("alphabet", input.Format == FragmentFormat.Matrix ? "ACGT" : "0123456789");
            var largest = solution.Blocks.Index().OrderBy(entry => -entry.Item.Fragments.CallCount).ToList();
            json.Values("blocks", largest.Take(MostBlocks), entry =>
                json.Row(entry.Item.SiteIds[0] + 1, entry.Item.SiteIds[^1] + 1, entry.Item.SiteIds.Length,
                    entry.Index + 1));
            WriteBins(solution, json);

            int k = solution.Haplotypes.Count, alleles = 0;
            var piles = largest.Take(MostPiles)
                .Select((entry, rank) =>
                    (entry.Index, Block: entry.Item, Pile: Sample(entry.Item, k, rank == 0 ? 1 : LaterShare)))
                .TakeWhile(entry => (alleles += k * entry.Pile.Fragments.SiteCount) <= MostAlleles).ToList();
            json.Objects("piles", piles, entry =>
            {
                json.WriteNumber("block", entry.Index + 1);
                json.WriteNumber("block_fragments", entry.Block.Fragments.Count);
                Describe(entry.Index, entry.Pile, solution, input.Names).Write(json, solution.Rule);
            });
            if (solution.Trace.Training is { Kept: not null } training)
                json.Object("training", () => Write(training, piles[0].Pile, json));
        });

    private static Pile Sample(Block block, int k, int share) =>
        Pile.Sample(block.Fragments, k, MostFragments / share, MostCalls / share);

    private static PileData Describe(int index, Pile pile, Solution solution, IReadOnlyList<string> names)
    {
        var block = solution.Blocks[index];
        int[] sites = block.SiteIds[pile.FirstSite..(pile.FirstSite + pile.Fragments.SiteCount)];
        int[] ids = [.. pile.Ids.Select(f => block.FragmentIds[f])];
        var haplotypes = new Haplotypes(solution.Haplotypes.Count, sites.Length);
        for (int site = 0; site < sites.Length; site++)
            solution.Haplotypes[sites[site]].CopyTo(haplotypes[site]);
        string label = $"Block {index + 1}: sites {block.SiteIds[0] + 1:N0}–{block.SiteIds[^1] + 1:N0}";
        return new PileData(label, pile.Fragments, [.. ids.Select(f => solution.Colors[f])],
            [.. ids.Select(f => names[f])], haplotypes, [.. sites.Select(site => site + 1)]);
    }

    /// <summary>For each bin of sites: its mismatches, then each haplotype's calls.</summary>
    private static void WriteBins(Solution solution, Utf8JsonWriter json)
    {
        var (fragments, haplotypes) = (solution.Fragments, solution.Haplotypes);
        int width = fragments.SiteCount / MostBins + 1, columns = haplotypes.Count + 1;
        var counts = new long[(fragments.SiteCount + width - 1) / width * columns];
        for (int f = 0; f < fragments.Count; f++)
        {
            int color = solution.Colors[f];
            foreach (var call in fragments[f])
            {
                int bin = call.Site / width * columns;
                counts[bin] += haplotypes[call.Site][color] == call.Allele ? 0 : 1;
                counts[bin + 1 + color]++;
            }
        }
        json.WriteNumber("bin_sites", width);
        json.Values("bins", counts.Chunk(columns), bin => json.Row(bin));
    }

    private static void Write(TrainingTrace training, Pile pile, Utf8JsonWriter json)
    {
        var (kept, keptColors) = training.Kept!.Value;
        json.WriteNumber("kept_epoch", kept.Epoch);
        json.Objects("epochs",
            training.Points.Append(kept).DistinctBy(point => point.Epoch).OrderBy(point => point.Epoch), point =>
        {
            json.WriteNumber("epoch", point.Epoch);
            // Too high a learning rate overflows the loss, which JSON has no number for.
            if (double.IsFinite(point.Loss))
                json.WriteNumber("loss", (float)point.Loss);
            json.WriteNumber("violated", point.ViolatedConflicts);
            json.WriteNumber("mec", point.Cost);
        });
        var snapshots = training.Snapshots.Where(snapshot => snapshot.Epoch < kept.Epoch)
            .Append((kept.Epoch, Colors: keptColors));
        json.Objects("snapshots", snapshots, snapshot =>
        {
            json.WriteNumber("epoch", snapshot.Epoch);
            json.Numbers("colors", pile.Ids.Take(PileData.MostVertices).Select(f => snapshot.Colors[f]));
        });
    }
}

using System.Text.Json;
using Haplotint.Coloring;
using Haplotint.Formats;
using Haplotint.Fragments;
using Haplotint.Reports.Pages;

namespace Haplotint.Reports;

/// <summary>The folder that <c>solve</c> writes. Sites, blocks and haplotypes count from 1 there.</summary>
internal sealed class SolutionFiles(OutputSet outputs, string folder, string? reportPath)
{
    private readonly OutputFile haplotypes = outputs.Add(folder, "haplotypes.txt");
    private readonly OutputFile blocks = outputs.Add(folder, "blocks.tsv");
    private readonly OutputFile reads = outputs.Add(folder, "reads.tsv");
    private readonly OutputFile summary = outputs.Add(folder, "summary.json");
    private readonly OutputFile report = reportPath is null
        ? outputs.Add(folder, "report.html") : outputs.Add(reportPath);

    public void Write(Solution solution, FragmentInput input, RunNotes run)
    {
        WriteHaplotypes(solution.Haplotypes, input.Format, haplotypes.Text);
        WriteBlocks(solution.Blocks, blocks.Text);
        WriteReads(solution, input.Names, reads.Text);
        JsonWriting.Document(summary, json => WriteSummary(solution, json));
        SolvePage.Write(solution, input, run, report);
    }

    /// <summary>The properties of summary.json.</summary>
    public static void WriteSummary(Solution solution, Utf8JsonWriter json)
    {
        json.WriteNumber("k", solution.Haplotypes.Count);
        json.WriteNumber("fragments", solution.Fragments.Count);
        json.WriteNumber("sites", solution.Fragments.SiteCount);
        json.WriteNumber("calls", solution.Fragments.CallCount);
        json.WriteNumber("blocks", solution.Blocks.Count);
        json.WriteNumber("mec", solution.Mec);
        json.WriteNumber("mec_before_refine", solution.Trace.CostBeforeRefine);
        json.WriteNumber("consistent_edges", solution.Edges.Consistent);
        json.WriteNumber("conflict_edges", solution.Edges.Conflict);
        json.WriteNumber("violated_consistent", solution.Edges.ViolatedConsistent);
        json.WriteNumber("violated_conflict", solution.Edges.ViolatedConflict);
        json.WriteBoolean("edges_sampled", solution.Edges.Sampled);
    }

    private static void WriteHaplotypes(Haplotypes haplotypes, FragmentFormat format, TextWriter text)
    {
        for (int h = 0; h < haplotypes.Count; h++)
        {
            for (int site = 0; site < haplotypes.SiteCount; site++)
            {
                int allele = haplotypes[site][h];
                if (format == FragmentFormat.Fragments)
                {
                    text.Write(allele == Haplotypes.Unknown ? '-' : (char)('0' + allele));
                    continue;
                }
                if (site > 0)
                    text.Write(' ');
                text.Write(allele == Haplotypes.Unknown ? '0' : (char)('1' + allele));
            }
            text.WriteLine();
        }
    }

    private static void WriteBlocks(List<Block> blocks, TextWriter text)
    {
        text.WriteLine("block\tfirst_site\tlast_site\tfragments\tsites");
        foreach (var (index, block) in blocks.Index())
        {
            text.Write($"{index + 1}\t{block.SiteIds[0] + 1}\t{block.SiteIds[^1] + 1}\t{block.Fragments.Count}\t");
            text.WriteLine(string.Join(',', block.SiteIds.Select(site => site + 1)));
        }
    }

    private static void WriteReads(Solution solution, IReadOnlyList<string> names, TextWriter text)
    {
        var blockOf = new int[names.Count];
        foreach (var (index, block) in solution.Blocks.Index())
        {
            foreach (int fragment in block.FragmentIds)
                blockOf[fragment] = index + 1;
        }
        text.WriteLine("fragment\tblock\thaplotype\tmismatches");
        for (int f = 0; f < names.Count; f++)
        {
            text.WriteLine(blockOf[f] == 0
                ? $"{names[f]}\t.\t.\t0"
                : $"{names[f]}\t{blockOf[f]}\t{solution.Colors[f] + 1}\t{solution.Mismatches[f]}");
        }
    }
}

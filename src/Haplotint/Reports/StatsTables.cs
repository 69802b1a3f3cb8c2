using System.Globalization;
using Haplotint.Evaluation;

namespace Haplotint.Reports;

/// <summary>What <c>stats</c> prints.</summary>
internal static class StatsTables
{
    /// <summary>Contigs shown to a reader. A draft genome has thousands, and the TSV file has them all.</summary>
    private const int MostRows = 50;

    /// <summary>The columns that MultiQC's WhatsHap module reads.</summary>
    private static readonly (string Name, Func<PhasingStats, double?> Value)[] Columns =
    [
        ("variants", stats => stats.Variants),
        ("phased", stats => stats.Phased),
        ("unphased", stats => stats.Unphased),
        ("singletons", stats => stats.Singletons),
        ("blocks", stats => stats.SetSizes.Length),
        .. Spread("variant_per_block", stats => stats.SetSizes),
        .. Spread("bp_per_block", stats => stats.SetLengths),
        ("heterozygous_variants", stats => stats.Heterozygous),
        ("heterozygous_snvs", stats => stats.HeterozygousSnvs),
        ("phased_snvs", stats => stats.PhasedSnvs),
        ("phased_fraction", stats => Share(stats.Phased, stats.Heterozygous)),
        ("phased_snvs_fraction", stats => Share(stats.PhasedSnvs, stats.HeterozygousSnvs)),
        ("block_n50", stats => stats.Ng50),
    ];

    public static void WriteTsv(SampleCalls calls, List<PhasingStats> rows, TextWriter text)
    {
        text.WriteLine($"#sample\tchromosome\tfile_name\t{string.Join('\t', Columns.Select(column => column.Name))}");
        foreach (var row in rows)
        {
            // MultiQC splits a line at any blank.
            var names = new[] { calls.Sample, row.Name, calls.Source }.Select(name => string.Join('_', name.Split()));
            var values = Columns.Select(column =>
                column.Value(row)?.ToString("0.######", CultureInfo.InvariantCulture) ?? "nan");
            text.WriteLine(string.Join('\t', names.Concat(values)));
        }
    }

    /// <summary>Writes aligned columns. The last row is that of the whole genome.</summary>
    public static void WriteText(List<PhasingStats> rows, TextWriter text)
    {
        string[][] lines =
        [
            ["contig", "variants", "heterozygous", "phased", "share", "sets", "longest bp", "NG50 bp"],
            .. rows.SkipLast(1).Take(MostRows).Append(rows[^1]).Select(Cells),
        ];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (string[] line in lines)
        {
            var cells = line.Select((cell, i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]));
            text.WriteLine(string.Join("  ", cells));
        }
        if (rows.Count - 1 - MostRows is > 0 and var more)
            text.WriteLine($"{PhasingStats.Genome} includes {more} more contigs, which --tsv lists.");
    }

    private static string[] Cells(PhasingStats stats) =>
    [
        stats.Name, Count(stats.Variants), Count(stats.Heterozygous), Count(stats.Phased),
        Share(stats.Phased, stats.Heterozygous)?.ToString("0.0%", CultureInfo.InvariantCulture) ?? "-",
        Count(stats.SetSizes.Length), Count(stats.SetLengths.LastOrDefault()), Count(stats.Ng50),
    ];

    private static string Count(long? value) => value?.ToString("N0", CultureInfo.InvariantCulture) ?? "-";

    private static double? Share(long part, long whole) => whole == 0 ? null : (double)part / whole;

    private static double? Median(long[] sorted) =>
        sorted.Length == 0 ? null : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2.0;

    private static (string, Func<PhasingStats, double?>)[] Spread(string name, Func<PhasingStats, long[]> sorted) =>
    [
        ($"{name}_median", stats => Median(sorted(stats))),
        ($"{name}_avg", stats => Share(sorted(stats).Sum(), sorted(stats).Length)),
        ($"{name}_min", stats => sorted(stats).FirstOrDefault()),
        ($"{name}_max", stats => sorted(stats).LastOrDefault()),
        ($"{name}_sum", stats => sorted(stats).Sum()),
    ];
}

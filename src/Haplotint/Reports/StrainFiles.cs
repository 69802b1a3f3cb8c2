using Haplotint.Formats;
using Haplotint.Reports.Pages;
using Haplotint.Strains;

namespace Haplotint.Reports;

/// <summary>The folder that <c>strains</c> writes.</summary>
internal sealed class StrainFiles(OutputSet outputs, string folder, string? reportPath)
{
    private const int LineBases = 80;

    private readonly OutputFile fasta = outputs.Add(folder, "strains.fasta");
    private readonly OutputFile table = outputs.Add(folder, "strains.tsv");
    private readonly OutputFile variants = outputs.Add(folder, "variants.vcf");
    private readonly OutputFile reads = outputs.Add(folder, "reads.tsv");
    private readonly OutputFile summary = outputs.Add(folder, "summary.json");
    private readonly OutputFile report = reportPath is null
        ? outputs.Add(folder, "report.html") : outputs.Add(reportPath);

    public void Write(StrainResult result, RunNotes run)
    {
        WriteFasta(result, fasta.Text);
        WriteTable(result, table.Text);
        WriteVariants(result, variants.Text);
        WriteReads(result, reads.Text);
        StrainSummary.Write(result, summary);
        StrainsPage.Write(result, run, report);
    }

    /// <summary>Four decimals, and more for a rare strain, so that it keeps three digits.</summary>
    private static string Share(double value) => value.ToString(
        value is >= 0.01 or 0 ? "F4" : value >= 0.001 ? "F5" : "F6", System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>A name that a spreadsheet will not take for a formula or a quoted field.</summary>
    private static string Cell(string name) => name is ['=' or '+' or '-' or '@' or '"', ..] ? $"'{name}" : name;

    private static string Cell(IReadOnlyList<LinkGap> links) => links.Count == 0 ? "." : string.Join(',', links);

    private static void WriteFasta(StrainResult result, TextWriter text)
    {
        foreach (var strain in result.Segments.SelectMany(segment => segment.Strains))
        {
            text.WriteLine($">{strain.Name} freq:{Share(strain.Frequency)}|reads:{strain.Reads}|"
                + $"depth:{strain.Depth:F0}");
            foreach (char[] line in strain.Sequence.Chunk(LineBases))
                text.WriteLine(line);
        }
    }

    private static void WriteTable(StrainResult result, TextWriter text)
    {
        text.WriteLine("strain\tsegment\tfrequency\tfrequency_low\tfrequency_high\treads\tdepth\tlength\tcovered\t"
            + "uncertain_links\tfrequency_links");
        foreach (var segment in result.Segments)
        {
            foreach (var strain in segment.Strains)
            {
                text.WriteLine(string.Join('\t', Cell(strain.Name), Cell(segment.Name), Share(strain.Frequency),
                    Share(strain.Interval.Low), Share(strain.Interval.High), strain.Reads,
                        (long)Math.Round(strain.Depth),
                    strain.Sequence.Length, Share(strain.Covered), Cell(strain.UncertainLinks),
                        Cell(strain.FrequencyLinks)));
            }
        }
    }

    private static void WriteVariants(StrainResult result, TextWriter text)
    {
        text.WriteLine("##fileformat=VCFv4.2");
        text.WriteLine("##source=haplotint strains");
        foreach (var segment in result.Segments.DistinctBy(segment => segment.Contig))
            text.WriteLine($"##contig=<ID={segment.Contig},length={segment.ContigLength}>");
        text.WriteLine("##INFO=<ID=AF,Number=A,Type=Float,Description=\"Summed frequency of its strains\">");
        text.WriteLine("##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">");
        var names = result.Segments.SelectMany(segment => segment.Strains).Select(strain => strain.Name);
        text.WriteLine($"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{string.Join('\t', names)}");
        foreach (var segment in result.Segments)
        {
            foreach (var (position, bases, alleles) in segment.Variants)
            {
                var frequencies = Enumerable.Range(1, bases.Count - 1).Select(allele =>
                    Share(segment.Strains.Where((_, s) => alleles[s] == allele).Sum(strain => strain.Frequency)));
                var genotypes = result.Segments.SelectMany(other =>
                    other.Strains.Select((_, s) => ReferenceEquals(other, segment) && alleles[s] is { } allele
                        ? $"{allele}" : "."));
                text.WriteLine($"{segment.Contig}\t{position}\t.\t{bases[0]}\t{string.Join(',', bases.Skip(1))}\t.\t"
                    + $"PASS\tAF={string.Join(',', frequencies)}\tGT\t{string.Join('\t', genotypes)}");
            }
        }
    }

    private static void WriteReads(StrainResult result, TextWriter text)
    {
        text.WriteLine("read\tsegment\tstrain\tprobability\tstart\tend");
        foreach (var segment in result.Segments)
        {
            foreach (var (name, strain, probability, start, end) in segment.Reads)
            {
                // Whole thousandths print far faster than a double does.
                var (ones, thousandths) = Math.DivRem((int)Math.Round(1000 * probability), 1000);
                text.WriteLine(strain is { } index
                    ? $"{Cell(name)}\t{Cell(segment.Name)}\t{Cell(segment.Strains[index].Name)}\t"
                    + $"{ones}.{thousandths:D3}\t{start}\t{end}"
                    : $"{Cell(name)}\t{Cell(segment.Name)}\t.\t.\t.\t.");
            }
        }
    }
}

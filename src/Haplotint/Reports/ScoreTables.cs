using System.Globalization;
using Haplotint.Evaluation;

namespace Haplotint.Reports;

/// <summary>What <c>compare</c> prints.</summary>
internal static class ScoreTables
{
    public static Figure[] Figures(PhasingScore score) =>
    [
        new("sites", score.Sites, "phased heterozygous sites in the truth"),
        new("phased", score.Phased, "share of them in a set of two or more", Decimals: 4),
        new("switches", score.Switches, "exchanges of two haplotypes"),
        new("wrong_sites", score.WrongSites, "sites with a wrong allele, or turned homozygous"),
        new("blocks", score.Blocks, "phase sets"),
        new("block_kb", score.BlockKb, "length of the set around a random base", Decimals: 1),
        new("correct_kb", score.CorrectKb, "the same, with sets cut at every switch", Decimals: 1),
    ];

    public static Figure[] Figures(StrainScore score) =>
    [
        new("strains", score.Strains, "true strains"),
        new("recovered", score.Recovered, "those with a reported strain at most 0.5% off"),
        new("exact", score.Exact, "those without a single edit"),
        new("extra", score.Extra, "reported strains that recover nothing"),
        new("covered", score.Covered, "share of a recovered strain's bases that are known", Decimals: 3),
        new("edits_kb", score.EditsKb, "edits per kb from a true strain to the nearest reported", Decimals: 2),
        new("freq_error", score.FrequencyError, "share of the population that is reported wrongly", Decimals: 4),
    ];

    public static void WriteText(Figure[] figures, TextWriter text)
    {
        foreach (var figure in figures)
            text.WriteLine($"{figure.Name,-12}{figure.Text ?? "unknown",9}  {figure.Meaning}");
    }

    public static void WriteJson(Figure[] figures, TextWriter text)
    {
        var members = figures.Select(figure => $"\"{figure.Name}\": {figure.Text ?? "null"}");
        text.WriteLine($"{{{string.Join(", ", members)}}}");
    }

    public static void WriteSites(PhasingScore score, TextWriter text)
    {
        text.WriteLine("contig\tposition\tphase_set\tpq\tswitches\twrong");
        foreach (var (contig, (site, verdict)) in score.JudgedSites)
        {
            string quality = site.Quality?.ToString(CultureInfo.InvariantCulture) ?? ".";
            text.Write($"{contig}\t{site.Position}\t{site.Set ?? "."}\t{quality}\t");
            text.WriteLine($"{verdict.Switches}\t{(verdict.Wrong ? 1 : 0)}");
        }
    }

    internal sealed record Figure(string Name, double? Value, string Meaning, int Decimals = 0)
    {
        public string? Text => Value?.ToString($"F{Decimals}", CultureInfo.InvariantCulture);
    }
}

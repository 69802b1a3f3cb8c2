using System.Text.Json;

namespace Haplotint.Tests.Evaluation;

/// <summary>Holds <c>compare</c> equal to the independent scorers in ../shared/bench.</summary>
public class ScorerAgreementTests
{
    [SharedTheory]
    [InlineData(2, 600)]
    [InlineData(3, 600)]
    [InlineData(4, 600)]
    [InlineData(5, 300)]
    [InlineData(6, 200)]
    [InlineData(7, 40)]
    [InlineData(8, 10)]
    public void A_flawed_phasing_gets_the_same_figures(int ploidy, int sitesPerContig)
    {
        using var folder = new TempFolder();
        var (truth, result) = new RandomPhasing(ploidy, seed: (ulong)ploidy).Write(folder, sitesPerContig);

        var figures = AssertAgree("score-phase", truth, result);

        Assert.True(figures["switches"] + figures["wrong_sites"] > 1);
    }

    [SharedTheory]
    [InlineData(1, 20)]
    [InlineData(2, 12)]
    [InlineData(3, 20)]
    [InlineData(4, 9)]
    public void Flawed_strains_get_the_same_figures(int seed, int count)
    {
        using var folder = new TempFolder();
        var rng = new Rng((ulong)seed);
        string ancestor = string.Concat(Enumerable.Range(0, 1500).Select(_ => "ACGT"[rng.Next(4)]));
        string[] strains = [.. Enumerable.Range(0, 12).Select(_ => Mutate(ancestor, rng.Next(30), "ACGT", rng))];
        var reported = Enumerable.Range(0, count).Select(_ => Damage(strains[rng.Next(strains.Length)], rng));

        var figures = AssertAgree("score-strains",
            folder.Write("truth.fa", Fasta(strains, () => 1 / 12.0)),
            folder.Write("result.fa", Fasta(reported, () => rng.NextDouble() / 10)));

        Assert.True(figures["recovered"] > 0 && figures["extra"] > 0);
    }

    private static Dictionary<string, double> AssertAgree(string scorer, string truth, string result)
    {
        static Dictionary<string, double> Figures(Outcome outcome) =>
            JsonSerializer.Deserialize<Dictionary<string, double>>(outcome.Succeeded().Output);
        var ours = Figures(Programs.Native("compare", truth, result, "--json"));
        Assert.Equal(Figures(Programs.Run(Path.Combine(Shared.Root, "bench", scorer), truth, result)), ours);
        return ours;
    }

    private static string Fasta(IEnumerable<string> strains, Func<double> frequency) =>
        string.Concat(strains.Select((bases, i) => $">s{i} freq:{frequency():F5}|reads:9\n{bases}\n"));

    private static string Damage(string strain, Rng rng) => rng.Next(6) switch
    {
        0 => strain,
        1 => "NNN" + strain[rng.Next(200)..].ToLowerInvariant() + "NN",
        2 => strain[..700] + new string('N', 90) + strain[790..],
        3 => strain + strain[..rng.Next(200)],
        _ => Mutate(strain, rng.Next(14), "ACGTN-", rng),
    };

    private static string Mutate(string bases, int edits, string letters, Rng rng)
    {
        for (; edits > 0; edits--)
        {
            int at = rng.Next(bases.Length);
            bases = bases.Remove(at, rng.Next(2))
                .Insert(at, new string(letters[rng.Next(letters.Length)], rng.Next(2)));
        }
        return bases;
    }
}

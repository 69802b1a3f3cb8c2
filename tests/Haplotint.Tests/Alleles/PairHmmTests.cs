using Haplotint.Alleles;

namespace Haplotint.Tests;

public class PairHmmTests
{
    [Fact]
    public void Pairs_of_mixed_lengths_get_the_likelihood_of_a_plain_recursion()
    {
        var (random, errors, results) = (new Random(1), new ErrorProfile(), new List<float>());
        var (hmm, expected) = (new PairHmm(results), new List<double>());
        for (int job = 0; job < 100; job++)
        {
            byte[] codes = [.. Enumerable.Range(0, random.Next(20, 60)).Select(_ => (byte)(1 << random.Next(4)))];
            byte[] piece =
                [.. codes[3..^3].Where(_ => random.Next(20) > 0).Select(code => random.Next(20) > 0 ? code : (byte)1)];
            byte[] bins = [.. piece.Select(_ => (byte)random.Next(5, 40))];
            var template = new Template(0, codes, [.. codes.Select(_ => (byte)1)]);
            results.Add(0);
            hmm.Add(piece, bins, template, errors, job);
            expected.Add(Plain(piece, bins, codes, errors));
        }
        hmm.Flush();

        // The band leaves out paths that stray far, which count only where the piece hardly fits at all.
        var pairs =
            expected.Zip(results, (all, banded) => (All: Math.Log(all), Banded: Math.Log(banded / 1e30))).ToList();
        Assert.All(pairs, pair => Assert.InRange(pair.All - pair.Banded, -0.02, pair.All > -30 ? 0.02 : 0.2));
        Assert.InRange(pairs.Count(pair => pair.All > -30), 50, 100);
    }

    private static double Plain(byte[] piece, byte[] bins, byte[] template, ErrorProfile errors)
    {
        var (match, insert, delete) = (Table(), Table(), Table());
        for (int j = 1; j <= template.Length; j++)
            match[0, j] = 1;
        for (int i = 1; i <= piece.Length; i++)
        {
            double wrong = errors.Substitution[bins[i - 1]];
            for (int j = 1; j <= template.Length; j++)
            {
                match[i, j] = Any(i - 1, j - 1) * (piece[i - 1] == template[j - 1] ? 1 - 3 * wrong : wrong);
                insert[i, j] =
                    Any(i - 1, j) * errors.Insertion[bins[i - 1]] + insert[i - 1, j] * errors.InsertionExtension / 4;
                delete[i, j] = (match[i, j - 1] + insert[i, j - 1]) * errors.Gaps[1].Deletion
                    + delete[i, j - 1] * errors.Gaps[1].DeletionExtension;
            }
        }
        return Enumerable.Range(1, template.Length).Sum(j => match[piece.Length, j] + insert[piece.Length, j]);

        double[,] Table() => new double[piece.Length + 1, template.Length + 1];
        double Any(int i, int j) => match[i, j] + insert[i, j] + delete[i, j];
    }
}

using System.Numerics;

namespace Haplotint.Strains;

/// <summary>What speaks for one strain.</summary>
/// <param name="Fragments">How many fragments fit it better than any other strain.</param>
/// <param name="Evidence">Their summed log odds of coming from it, in nats.</param>
/// <param name="First">The first site that the convinced ones among them cover.</param>
/// <param name="End">One past the last.</param>
internal readonly record struct Backing(long Fragments, double Evidence, int First, int End);

/// <summary>Frequencies by expectation-maximization, and what follows from them.</summary>
internal sealed class Abundance(CallMatrix matrix, Mixture mixture, RunContext context)
{
    private const int MostSteps = 500;
    private const double Settled = 2e-5, LowestFrequency = 1e-9;

    private readonly RowClasses classes = new(matrix, mixture, context);
    private readonly int width = mixture.Width;
    private Vector<float>[] fitted = [];

    /// <summary>Fits the frequencies. One that is 0 stays 0, which is how a strain is taken out.</summary>
    public void Fit(int mostSteps = MostSteps)
    {
        for (int step = 0; step < mostSteps && classes.Count > 0; step++)
        {
            Vector<float>[] frequencies = mixture.Frequencies(), sums = new Vector<float>[width];
            for (int c = 0; c < classes.Count; c++)
            {
                var own = classes.Likelihoods(c);
                float scale = classes[c].Copies / Total(own, frequencies);
                for (int v = 0; v < own.Length; v++)
                    sums[v] += own[v] * scale;
            }
            double[] shares = [.. mixture.Members.Select((member, s) => member.Frequency * Mixture.LanesOf(sums)[s])];
            double total = shares.Sum(), change = 0;
            foreach (var (strain, member) in mixture.Members.Index().Where(pair => pair.Item.Frequency > 0))
            {
                double frequency = Math.Max(LowestFrequency, shares[strain] / total);
                change = Math.Max(change, Math.Abs(frequency - member.Frequency) / Math.Sqrt(frequency));
                member.Frequency = frequency;
            }
            if (change < Settled)
                break;
        }
        fitted = mixture.Frequencies();
    }

    /// <summary>By how many nats the fit would worsen without a strain, whose share first goes to its heir.</summary>
    public double LossWithout(int strain, int heir)
    {
        const int Steps = 50;
        double[] frequencies = [.. mixture.Members.Select(member => member.Frequency)];
        double with = LogLikelihood();
        (mixture[heir].Frequency, mixture[strain].Frequency) = (frequencies[heir] + frequencies[strain], 0);
        Fit(Steps);
        double without = LogLikelihood();
        foreach (var (index, frequency) in frequencies.Index())
            mixture[index].Frequency = frequency;
        fitted = mixture.Frequencies();
        return with - without;
    }

    public Backing[] Backings()
    {
        // A fragment backs a strain if every other costs it at least two steps more.
        const float Margin = 0.11f;
        var backings = new Backing[mixture.Count];
        Array.Fill(backings, new Backing(0, 0, int.MaxValue, 0));
        double[] frequencies = [.. mixture.Members.Select(member => member.Frequency)];
        for (int c = 0; c < classes.Count; c++)
        {
            var own = Mixture.LanesOf(classes.Likelihoods(c));
            int best = -1;
            for (int strain = 0; strain < frequencies.Length; strain++)
                best = frequencies[strain] > 0 && (best < 0 || own[strain] > own[best]) ? strain : best;
            double rest = 1e-12, second = 0;
            for (int strain = 0; strain < frequencies.Length; strain++)
            {
                if (strain != best && frequencies[strain] > 0)
                    (rest, second) = (rest + frequencies[strain] * own[strain], Math.Max(second, own[strain]));
            }
            if (second > Margin * own[best] || frequencies[best] * own[best] <= rest)
                continue;
            var (sum, (_, copies, first, end)) = (backings[best], classes[c]);
            backings[best] = new Backing(sum.Fragments + copies,
                sum.Evidence + copies * Math.Log(frequencies[best] * own[best] / rest),
                Math.Min(sum.First, first), Math.Max(sum.End, end));
        }
        return backings;
    }

    /// <summary>
    /// The chance that a row comes from each strain; the frequencies for <see cref="CallMatrix.NoRow"/>.
    /// </summary>
    public void Chances(int row, Span<float> chances)
    {
        Span<Vector<float>> own = stackalloc Vector<float>[width];
        float scale = row < 0 ? 1 : 1 / Total(classes.LikelihoodsOfRow(row), fitted);
        for (int v = 0; v < width; v++)
            own[v] = row < 0 ? fitted[v] : fitted[v] * classes.LikelihoodsOfRow(row)[v] * scale;
        Mixture.LanesOf(own)[..chances.Length].CopyTo(chances);
    }

    public float ChanceOfEither(int row, int one, int other)
    {
        var likelihoods = classes.LikelihoodsOfRow(row);
        Span<float> own = Mixture.LanesOf(likelihoods), frequencies = Mixture.LanesOf(fitted);
        return (own[one] * frequencies[one] + own[other] * frequencies[other]) / Total(likelihoods, fitted);
    }

    /// <summary>
    /// Each frequency's variance, from the observed information. Fragments that fit two strains widen it.
    /// </summary>
    public double[] Variances()
    {
        int count = mixture.Count;
        var information = new double[count, count];
        var frequencies = mixture.Frequencies();
        for (int c = 0; c < classes.Count; c++)
        {
            var own = classes.Likelihoods(c);
            double scale = classes[c].Copies / Math.Pow(Total(own, frequencies), 2);
            var lanes = Mixture.LanesOf(own);
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j < count; j++)
                    information[i, j] += scale * lanes[i] * lanes[j];
            }
        }
        Invert(information);
        // The second term is what the frequencies' fixed sum takes away.
        double fragments = Math.Max(1, Enumerable.Range(0, classes.Count).Sum(c => classes[c].Copies));
        return [.. mixture.Members.Select((member, s) =>
            information[s, s] - member.Frequency * member.Frequency / fragments)];
    }

    /// <summary>Gauss-Jordan elimination in place. The matrix is positive definite, so it needs no pivoting.</summary>
    private static void Invert(double[,] matrix)
    {
        int count = matrix.GetLength(0);
        for (int p = 0; p < count; p++)
        {
            double pivot = Math.Max(matrix[p, p], 1e-9);
            matrix[p, p] = 1;
            for (int j = 0; j < count; j++)
                matrix[p, j] /= pivot;
            for (int i = 0; i < count; i++)
            {
                if (i == p)
                    continue;
                (double factor, matrix[i, p]) = (matrix[i, p], 0);
                for (int j = 0; j < count; j++)
                    matrix[i, j] -= factor * matrix[p, j];
            }
        }
    }

    private static float Total(ReadOnlySpan<Vector<float>> own, ReadOnlySpan<Vector<float>> frequencies)
    {
        var total = Vector<float>.Zero;
        for (int v = 0; v < own.Length; v++)
            total += own[v] * frequencies[v];
        return Vector.Sum(total);
    }

    private double LogLikelihood() => Enumerable.Range(0, classes.Count)
        .Sum(c => classes[c].Copies * Math.Log(Total(classes.Likelihoods(c), fitted)));
}

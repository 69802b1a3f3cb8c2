namespace Haplotint;

/// <summary>Log-likelihood ratios, in nats, of a count against what chance would give. 0 unless it is higher.</summary>
internal static class Surprise
{
    public static double Poisson(double count, double expected) =>
        count <= expected ? 0 : count * Math.Log(count / expected) - count + expected;

    public static double Binomial(double count, double trials, double rate) => count <= trials * rate ? 0
        : count * Math.Log(count / (trials * rate))
            + (count < trials ? (trials - count) * Math.Log((trials - count) / (trials * (1 - rate))) : 0);
}

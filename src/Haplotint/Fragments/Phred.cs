namespace Haplotint.Fragments;

/// <summary>Conversions from and to the Phred scale: ten times the decimal logarithm.</summary>
internal static class Phred
{
    public const double PerNat = 4.342944819032518;

    private static readonly float[] Table = [.. Enumerable.Range(0, 256).Select(q => (float)Math.Pow(10, -q / 10.0))];

    /// <summary>10 to the power of -phred/10, for 0 to 255.</summary>
    public static ReadOnlySpan<float> Ratios => Table;

    public static double FromRatio(double ratio) => -10 * Math.Log10(ratio);
}

using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>How often calls at a site err beyond what their weights say.</summary>
/// <param name="OnFirst">The share of the first allele's fragments that show another.</param>
/// <param name="OnOthers">The same for the other alleles.</param>
internal readonly record struct SiteNoise(double OnFirst, double OnOthers)
{
    public double Total => OnFirst + OnOthers;

    /// <summary>What a call's weight is worth at this site.</summary>
    public byte Temper(int allele, byte weight, int alleleCount)
    {
        double ratio = Phred.Ratios[weight], error = ratio / (1 + ratio);
        var (own, other) = allele == 0 ? (OnFirst, OnOthers) : (OnOthers, OnFirst);
        double right = (1 - error) * (1 - own) + error * own;
        double wrong = error * (1 - other) + (1 - error) * other / (alleleCount - 1);
        return (byte)Math.Clamp(Math.Round(Phred.FromRatio(wrong / right)), 0, weight);
    }
}

/// <summary>What the fragments say of one site.</summary>
/// <param name="Arrangement">The arrangement judged.</param>
/// <param name="Error">The chance that it is wrong.</param>
/// <param name="DosageError">The chance that even its dosage is wrong.</param>
/// <param name="NoVariant">The chance that every haplotype has the first allele.</param>
/// <param name="Twins">
/// For each haplotype, the first that the site's fragments cannot tell from it by other sites.
/// </param>
/// <param name="Noise">The expected extra errors.</param>
internal readonly record struct SiteAssessment(
    Arrangement Arrangement, double Error, double DosageError, double NoVariant, Arrangement Twins, SiteNoise Noise);

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Haplotint.Coloring.Mixture;

/// <summary>The logarithm of a product of many vectors' lanes, without a logarithm for each.</summary>
internal struct LogProduct()
{
    // Rounding can take a factor that should be tiny to zero or below.
    private const float SmallestFactor = 1e-8f;
    private const int One = 127 << 23, MantissaBits = (1 << 23) - 1;

    private Vector<float> mantissas = Vector<float>.One;
    private Vector<int> exponents;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(Vector<float> factors)
    {
        var bits = Vector.AsVectorInt32(mantissas * Vector.MaxNative(factors, new Vector<float>(SmallestFactor)));
        exponents += (bits - new Vector<int>(One)) >> 23;
        mantissas = Vector.AsVectorSingle((bits & new Vector<int>(MantissaBits)) | new Vector<int>(One));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Log()
    {
        // ln(m) = 2 atanh((m - 1) / (m + 1)), whose series is good to 1e-5 with four terms for m from 1 to 2.
        Vector<float> z = (mantissas - Vector<float>.One) / (mantissas + Vector<float>.One), square = z * z;
        var higherTerms = new Vector<float>(2f / 3) + square * (new Vector<float>(0.4f) + square * 0.31f);
        var series = z * (new Vector<float>(2) + square * higherTerms);
        return Vector.Sum(series + Vector.ConvertToSingle(exponents) * 0.69314718f);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Haplotint.Coloring.Mixture;

/// <summary>The logarithm of a product of many vectors' lanes, at the price of one logarithm in all.</summary>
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
        float product = 1;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
            product *= mantissas[lane];
        return MathF.Log(product) + Vector.Sum(exponents) * 0.6931471805599453;
    }
}

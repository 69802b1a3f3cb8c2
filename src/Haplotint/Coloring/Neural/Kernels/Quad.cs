using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>
/// Four machine vectors used as one. Four independent sums hide the latency of an add, and with 256-bit vectors a
/// state of the default size stays in registers while a vertex's edges go by.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Quad(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
{
    public const int Vectors = 4;

    public readonly Vector<float> A = a, B = b, C = c, D = d;

    public static int Floats => Vectors * Vector<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Quad(float value)
    {
        var all = new Vector<float>(value);
        return new(all, all, all, all);
    }

    [MethodImpl(AggressiveInlining)]
    public static Quad operator +(in Quad x, in Quad y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator -(in Quad x, in Quad y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator *(in Quad x, in Quad y) => new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad Max(in Quad x, in Quad y) => new(
        Vector.MaxNative(x.A, y.A), Vector.MaxNative(x.B, y.B), Vector.MaxNative(x.C, y.C), Vector.MaxNative(x.D, y.D));

    /// <summary>These numbers where <paramref name="x"/> exceeds <paramref name="y"/>, and zero elsewhere.</summary>
    [MethodImpl(AggressiveInlining)]
    public Quad WhereAbove(in Quad x, in Quad y) => new(
        A & Vector.GreaterThan<float>(x.A, y.A), B & Vector.GreaterThan<float>(x.B, y.B),
        C & Vector.GreaterThan<float>(x.C, y.C), D & Vector.GreaterThan<float>(x.D, y.D));

    [MethodImpl(AggressiveInlining)]
    public Quad InverseRoot() => new(
        Vector<float>.One / Vector.SquareRoot(A), Vector<float>.One / Vector.SquareRoot(B),
        Vector<float>.One / Vector.SquareRoot(C), Vector<float>.One / Vector.SquareRoot(D));

    [MethodImpl(AggressiveInlining)]
    public Quad AddProduct(in Quad x, in Quad y) => new(
        Vector.MultiplyAddEstimate(x.A, y.A, A), Vector.MultiplyAddEstimate(x.B, y.B, B),
        Vector.MultiplyAddEstimate(x.C, y.C, C), Vector.MultiplyAddEstimate(x.D, y.D, D));

    /// <summary>The sum of the four vectors, lane by lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vector<float> Fold() => (A + B) + (C + D);

    [MethodImpl(AggressiveInlining)]
    public float Sum() => Vector.Sum(Fold());
}

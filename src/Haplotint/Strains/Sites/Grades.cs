using System.Numerics;
using System.Runtime.CompilerServices;

namespace Haplotint.Strains;

/// <summary>
/// How sure a call is, in steps of half a decade: grade 1 turns into one certain other allele once in 10 times, and
/// grade 7 once in 10,000. Grade 0 is no call. A call's byte is its allele × 8 + its grade.
/// </summary>
internal static class Grades
{
    public const int Count = 8, Best = Count - 1, Bits = 3;

    /// <summary>Half a decade in nats.</summary>
    public const double Step = 1.151292546497023;

    private static readonly float[] Errors =
        [.. Enumerable.Range(0, Count).Select(grade => (float)Math.Exp(-Step * Cost(grade)))];

    /// <summary>What it costs to contradict a call, in steps.</summary>
    public static int Cost(int grade) => grade == 0 ? 0 : grade + 1;

    public static float Error(int grade) => Errors[grade];

    /// <summary>
    /// The likelihood of mismatches that cost so many steps, to 0.3%, and at least that of a hopeless cost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Likelihood(Vector<float> steps)
    {
        const float Hopeless = 30, DoublingsPerStep = 1.6609640f;
        const int FractionBits = 23;
        // A power of two: its whole part goes into a float's exponent, and a parabola gives the rest.
        var power = Vector.MinNative(steps, new Vector<float>(Hopeless)) * -DoublingsPerStep;
        Vector<float> whole = Vector.Floor(power), part = power - whole;
        var rest = Vector<float>.One + part * (new Vector<float>(0.6602f) + part * 0.3398f);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(rest) + (Vector.ConvertToInt32Native(whole) << FractionBits));
    }

    public static int Of(double error) => (int)Math.Clamp(Math.Round(-Math.Log(error) / Step) - 1, 0, Best);
}

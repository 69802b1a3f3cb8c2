using System.Numerics;
using System.Runtime.CompilerServices;
using Haplotint.Coloring.Neural.Kernels;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>One vector for each of the perceptron's twelve inputs.</summary>
/// <param name="Messages">What the neighbors of this color say.</param>
/// <param name="Standing">How this color stands against the others.</param>
/// <param name="Setting">What is the same for all colors.</param>
internal record struct InputQuads(Quad Messages, Quad Standing, Quad Setting)
{
    public Quad Messages = Messages, Standing = Standing, Setting = Setting;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<float> Dot(in InputQuads other) =>
        (Messages * other.Messages).AddProduct(Standing, other.Standing).AddProduct(Setting, other.Setting).Fold();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in InputQuads other, Vector<float> factor)
    {
        var factors = new Quad(factor, factor, factor, factor);
        Messages = Messages.AddProduct(other.Messages, factors);
        Standing = Standing.AddProduct(other.Standing, factors);
        Setting = Setting.AddProduct(other.Setting, factors);
    }
}

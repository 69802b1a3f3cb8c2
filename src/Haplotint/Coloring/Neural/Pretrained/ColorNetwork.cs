using System.Numerics;
using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>Which round of which run this is.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Count">Rounds in all.</param>
/// <param name="Seeds">The seed of each lane's noise.</param>
internal readonly record struct Round(int Index, int Count, Vector<uint> Seeds);

/// <summary>
/// The network that is trained once. A vertex's state is its color probabilities, and one perceptron scores every
/// color, so the same weights serve any number of colors. Each vector lane is an independent start.
/// </summary>
/// <remarks>
/// Vertices are updated one after another along the genome, each seeing those before it already updated. Updated all
/// at once, distant regions would settle on different names for the same haplotype.
/// </remarks>
internal sealed class ColorNetwork(Perceptron perceptron, int colors, int alleles, float unitWeight)
{
    // The number of calls at which the input that tells a fragment's length is one half.
    private const float MiddlingLength = 8;

    private readonly ColorMessages[] messages = new ColorMessages[colors], slopes = new ColorMessages[colors];
    private readonly InputQuads[] inputs = new InputQuads[colors];
    private Vector<float> leastContradicted, leastExpected;
    private float perCall;

    private static Vector<float> One => Vector<float>.One;

    public SiteTallies Tallies { get; } = new(colors, alleles, unitWeight);

    public static Vector<uint> Seeds(ulong seed, int firstStart)
    {
        Span<uint> seeds = stackalloc uint[Vector<uint>.Count];
        for (int lane = 0; lane < seeds.Length; lane++)
            seeds[lane] = (uint)Rng.Derive(seed, firstStart + lane);
        return new Vector<uint>(seeds);
    }

    /// <summary>Empties the tallies. The probabilities of the first round are all zero.</summary>
    public void Begin(FragmentSet fragments)
    {
        Tallies.Reset(fragments.SiteCount);
        for (int f = 0; f < fragments.Count; f++)
            Tallies.AddDepth(fragments[f], fragments.Copies(f));
    }

    /// <summary>Updates each fragment's probabilities in place.</summary>
    public void Forward(FragmentSet fragments, Span<Vector<float>> chances, Round round)
    {
        for (int f = 0; f < fragments.Count; f++)
        {
            var own = chances.Slice(f * colors, colors);
            if (round.Index > 0)
                Tallies.Add(fragments[f], -fragments.Copies(f), own);
            FillInputs(fragments[f], f, own, round);
            for (int c = 0; c < own.Length; c++)
                own[c] = perceptron.Forward(inputs[c]);
            ColorKernels.Softmax(own, colors);
            Tallies.Add(fragments[f], fragments.Copies(f), own);
        }
    }

    /// <summary>Runs a round in reverse. The tallies are wound back, so that no round need store them.</summary>
    /// <param name="fragments">As in the forward pass.</param>
    /// <param name="before">The probabilities before the round.</param>
    /// <param name="after">The probabilities after it.</param>
    /// <param name="round">As in the forward pass.</param>
    /// <param name="gradient">That of <paramref name="after"/>; becomes that of <paramref name="before"/>.</param>
    /// <param name="tallyGradient">That of the tallies after the round; becomes that before it.</param>
    public void Backward(
        FragmentSet fragments, ReadOnlySpan<Vector<float>> before, ReadOnlySpan<Vector<float>> after, Round round,
        Span<Vector<float>> gradient, SiteTallies tallyGradient)
    {
        for (int f = fragments.Count - 1; f >= 0; f--)
        {
            var calls = fragments[f];
            int copies = fragments.Copies(f), at = f * colors;
            var own = gradient.Slice(at, colors);
            tallyGradient.AddBackward(calls, copies, own);
            ColorKernels.SoftmaxBackward(after.Slice(at, colors), colors, own);

            Tallies.Add(calls, -copies, after.Slice(at, colors));
            FillInputs(calls, f, before.Slice(at, colors), round);
            InputsBackward(own);
            Tallies.GatherBackward(calls, slopes, tallyGradient);
            Tallies.Add(calls, copies, before.Slice(at, colors));
            tallyGradient.AddBackward(calls, -copies, own);
        }
    }

    private void FillInputs(ReadOnlySpan<Call> calls, int fragment, ReadOnlySpan<Vector<float>> chances, Round round)
    {
        Tallies.Gather(calls, messages);
        leastContradicted = leastExpected = new Vector<float>(float.MaxValue);
        foreach (ref readonly var message in messages.AsSpan())
        {
            leastContradicted = Vector.MinNative(leastContradicted, message.Contradicted);
            leastExpected = Vector.MinNative(leastExpected, Expected(message));
        }

        int weight = 0;
        foreach (var call in calls)
            weight += call.Weight;
        perCall = unitWeight / Math.Max(1, weight);
        var setting = new Quad(
            One, new((round.Index + 1f) / round.Count), new(2f / colors), new(1 / (1 + MiddlingLength * perCall)));
        uint draw = (uint)((fragment * round.Count + round.Index) * colors);
        for (int c = 0; c < inputs.Length; c++)
        {
            ref readonly var message = ref messages[c];
            inputs[c] = new InputQuads(
                new Quad(message.Differing * perCall, message.Contradicted * perCall, message.Unknown * perCall,
                    Squash(message.Depth * (perCall * colors))),
                new Quad(chances[c], Squash(message.Contradicted - leastContradicted),
                    Squash(Expected(message) - leastExpected), Noise(round.Seeds, draw + (uint)c)),
                setting);
        }
    }

    /// <summary>Turns the logits' gradient into those of the earlier probabilities and the messages.</summary>
    private void InputsBackward(Span<Vector<float>> gradient)
    {
        Vector<float> toLeastContradicted = default, toLeastExpected = default;
        for (int c = 0; c < colors; c++)
        {
            var (direct, standing, _) = perceptron.Backward(inputs[c], gradient[c]);
            gradient[c] = standing.A;
            var contradicted = standing.B * SquashSlope(inputs[c].Standing.B);
            var expected = standing.C * SquashSlope(inputs[c].Standing.C);
            toLeastContradicted -= contradicted;
            toLeastExpected -= expected;
            slopes[c] = new ColorMessages(
                direct.A * perCall + expected, direct.B * perCall + contradicted, direct.C * perCall + expected / 2,
                direct.D * SquashSlope(inputs[c].Messages.D) * (perCall * colors));
        }
        // The gradient of a minimum goes to the first color that has it.
        for (int c = 0; c < colors; c++)
        {
            var contradicted = toLeastContradicted & Vector.Equals<float>(messages[c].Contradicted, leastContradicted);
            var expected = toLeastExpected & Vector.Equals<float>(Expected(messages[c]), leastExpected);
            toLeastContradicted -= contradicted;
            toLeastExpected -= expected;
            var slope = slopes[c];
            slopes[c] = new ColorMessages(
                slope.Differing + expected, slope.Contradicted + contradicted, slope.Unknown + expected / 2,
                slope.Depth);
        }
    }

    /// <summary>The mismatches to expect, if an unknown allele differs half the time.</summary>
    private static Vector<float> Expected(in ColorMessages message) => message.Differing + message.Unknown * 0.5f;

    private static Vector<float> Squash(Vector<float> x) => x / (x + One);

    private static Vector<float> SquashSlope(Vector<float> squashed) => (One - squashed) * (One - squashed);

    /// <summary>Uniform in [-1, 1). A hash and not a stream, so that the backward pass can draw it again.</summary>
    private static Vector<float> Noise(Vector<uint> seeds, uint draw)
    {
        var bits = seeds + new Vector<uint>(draw * 0x9E3779B9);
        bits = (bits ^ (bits >> 16)) * 0x85EBCA6B;
        bits = (bits ^ (bits >> 13)) * 0xC2B2AE35;
        return Vector.ConvertToSingle(Vector.AsVectorInt32(bits)) * (1f / (1u << 31));
    }
}

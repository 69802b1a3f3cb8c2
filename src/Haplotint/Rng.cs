namespace Haplotint;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its stream for a seed is the same in every .NET release.</summary>
internal sealed class Rng(ulong seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;
    private ulong state = Mix(seed);

    /// <summary>The seed of a part of the work, so that no result depends on which thread does that part.</summary>
    public static ulong Derive(ulong seed, long part) => Mix(Mix(seed) + Step * (ulong)(part + 1));

    public void Restart(ulong newSeed) => state = Mix(newSeed);

    public ulong NextBits() => Mix(state += Step);

    /// <summary>A whole number from 0 up to, but not including, <paramref name="bound"/>.</summary>
    public int Next(int bound) => (int)(((NextBits() >> 32) * (ulong)bound) >> 32);

    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}

using System.Runtime.InteropServices;

namespace Haplotint.Strains;

/// <summary>A 64-bit hash that, unlike <see cref="HashCode"/>, is the same in every run.</summary>
internal static class Hash
{
    public static ulong Of(ReadOnlySpan<byte> bytes)
    {
        ulong hash = (ulong)bytes.Length, last = 0;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            hash = Add(hash, MemoryMarshal.Read<ulong>(bytes));
        foreach (byte value in bytes)
            last = last << 8 | value;
        return Add(Add(hash, last), 0);
    }

    /// <summary>A number from 0 up to 1 that follows from a read's key. Each purpose gets an independent one.</summary>
    public static double Uniform(uint key, ulong purpose) => (Add(Add(purpose, key), 0) >> 11) * (1.0 / (1UL << 53));

    private static ulong Add(ulong hash, ulong value)
    {
        hash = (hash + 0x9E3779B97F4A7C15) * 0x94D049BB133111EB ^ value;
        hash = (hash ^ (hash >> 32)) * 0xBF58476D1CE4E5B9;
        return hash ^ (hash >> 29);
    }
}

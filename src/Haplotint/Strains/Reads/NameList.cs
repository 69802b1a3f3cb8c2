using System.Text;

namespace Haplotint.Strains;

/// <summary>
/// Read names, packed: a string each would take more memory than all else that is kept of a fragment.
/// </summary>
internal sealed class NameList
{
    private const int PageBits = 16;

    private readonly List<byte[]> pages = [];
    private readonly List<uint> starts = [];
    private int used = 1 << PageBits;

    public string this[int index]
    {
        get
        {
            var entry = pages[(int)(starts[index] >> PageBits)].AsSpan((ushort)starts[index]);
            return Encoding.UTF8.GetString(entry.Slice(1, entry[0]));
        }
    }

    /// <summary>Adds a name, which SAM limits to 254 bytes.</summary>
    public void Add(ReadOnlySpan<byte> name)
    {
        if (used + name.Length + 1 > 1 << PageBits)
        {
            pages.Add(new byte[1 << PageBits]);
            used = 0;
        }
        starts.Add(checked((uint)(((long)(pages.Count - 1) << PageBits) + used)));
        pages[^1][used] = (byte)name.Length;
        name.CopyTo(pages[^1].AsSpan(used + 1));
        used += name.Length + 1;
    }
}

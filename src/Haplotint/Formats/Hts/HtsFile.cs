using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Haplotint.Formats;

/// <summary>A file open in htslib. We open the descriptor ourselves, so htslib never takes a name for a URL.</summary>
internal sealed unsafe class HtsFile : HtsHandle
{
    /// <summary>More than this would wait for the one thread that parses or formats the records.</summary>
    public const int MostThreads = 8;

    private const int OutOfMemory = 12;

    public HtsFormat Format { get; private set; }

    /// <summary>Null unless the file is read or written in BGZF blocks.</summary>
    public Bgzf* Blocks { get; private set; }

    public HtsFileFields* Fields => (HtsFileFields*)handle;

    /// <summary>Opens a regular file, and checks that it has its end-of-file marker.</summary>
    /// <param name="path">The file.</param>
    /// <param name="name">Its name in messages.</param>
    /// <param name="refusal">Why a kind of content is not accepted, or null. It is asked before htslib acts on the
    /// content, because some kinds make it load a plugin or follow a link.</param>
    public static HtsFile OpenRead(string path, string name, Func<HtsKind, string?> refusal)
    {
        using var source = FileSystem.OpenRead(path);
        nint stream = OpenStream(source.SafeFileHandle, "r", name);
        string? problem = Htslib.hts_detect_format(stream, out var format) < 0 ? TextInput.Damage
            : format.Kind != HtsKind.Cram && format.Compression > HtsCompression.Bgzf
                ? "is compressed in a way that is not read. Unpack it first."
            : refusal(format.Kind);
        if (problem is not null)
        {
            Htslib.hclose_abruptly(stream);
            throw new HaplotintException($"{name} {problem}");
        }

        var file = Adopt(stream, "r") ?? throw ReadFault(name, TextInput.Damage);
        file.Format = format;
        if (Htslib.hts_check_EOF(file) > 0)
            return file;
        file.Dispose();
        throw new HaplotintException($"{name} is truncated: its end-of-file marker is missing. Copy or make it again.");
    }

    public static HtsFile OpenWrite(SafeFileHandle target, string name, string mode) =>
        Adopt(OpenStream(target, "w", name), mode) ?? throw WriteFault(name);

    /// <summary>The error for the read that has just failed.</summary>
    public static Exception ReadFault(string name, string problem) => Marshal.GetLastPInvokeError() == OutOfMemory
        ? new HaplotintException($"{name} is corrupt, or memory ran out while it was read.")
        : new HaplotintException($"{name} {problem}");

    /// <summary>The error for the write that has just failed.</summary>
    public static Exception WriteFault(string name) => OutputFile.Fault(name, Marshal.GetLastPInvokeError() switch
    {
        // A failure on one of htslib's own threads leaves no code on ours.
        _ when FileSystem.IsOutputPipe(name) => new IOException(null, OutputFile.BrokenPipe),
        0 => new IOException("the disk is probably full"),
        int errno => new IOException(null, errno),
    });

    /// <summary>Sets an option as samtools spells it, such as <c>no_ref=1</c>.</summary>
    public void Set(string option)
    {
        nint options = 0;
        bool set = Htslib.hts_opt_add(ref options, option) == 0 && Htslib.hts_opt_apply(this, options) == 0;
        Htslib.hts_opt_free(options);
        if (!set)
            throw new InvalidOperationException($"htslib refused the option {option}.");
    }

    /// <summary>Lets other threads do the compression. Where they cannot be started, this one does.</summary>
    public void UseThreads(int threads)
    {
        if (threads > 0)
            _ = Htslib.hts_set_threads(this, Math.Min(threads, MostThreads));
    }

    /// <summary>Closes a written file. The last blocks are written only now, so this may fail.</summary>
    public void Close(string name)
    {
        nint file = handle;
        SetHandleAsInvalid();
        if (Htslib.hts_close(file) != 0)
            throw WriteFault(name);
    }

    protected override void Free() => _ = Htslib.hts_close(handle);

    private static nint OpenStream(SafeFileHandle file, string mode, string name)
    {
        Htslib.Require();
        int descriptor = Htslib.dup(file);
        if (descriptor < 0)
            throw new HaplotintException($"cannot open {name}: {FileSystem.Describe(Marshal.GetLastPInvokeError())}.");
        nint stream = Htslib.hdopen(descriptor, mode);
        if (stream != 0)
            return stream;
        _ = Htslib.close(descriptor);
        throw new InsufficientMemoryException();
    }

    private static HtsFile? Adopt(nint stream, string mode)
    {
        // The name only labels the stream; CRAM copies it into the file, where a path would vary from run to run.
        var file = Htslib.hts_hopen(stream, "-", mode);
        if (file.IsInvalid)
        {
            Htslib.hclose_abruptly(stream);
            return null;
        }
        file.Blocks = Htslib.hts_get_bgzfp(file);
        return file;
    }
}

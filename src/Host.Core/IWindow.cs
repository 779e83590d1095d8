using Faint.Host.Running;

namespace Faint.Host;

/// <summary>What the command line knows of the window.</summary>
internal interface IWindow
{
    /// <summary>Shows the window until it is closed. The folders are those of --plugins.</summary>
    void Show(Session session, IReadOnlyList<string> pluginFolders, IReadOnlyList<string> files);
}

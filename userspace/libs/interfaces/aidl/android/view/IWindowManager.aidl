package android.view;

import android.view.IWindowSession;
import android.view.TaskSnapshot;

/** The service `window`. New methods go at the end. */
interface IWindowManager {
    /** What a process adds its windows through. */
    IWindowSession openSession();

    /** How a task looked when it was last seen. Needs READ_FRAME_BUFFER. */
    @nullable TaskSnapshot getTaskSnapshot(int taskId);
}
